from .generators import generate as generate
