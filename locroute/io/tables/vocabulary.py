"""What people call the columns and the roles, in the major European languages."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise

EDGE_COLUMNS = ("from", "to", "length")
COST_COLUMNS = ("site", "client", "length", "demand", "opening_cost")

# Lower case, with no accents or spaces. An earlier line beats a later one.
_NAMES = {
    "x": ["x", "easting eastings east rechtswert ostwert abscisse abscissa ascissa xcoord xkoord"],
    "y": [
        "y",
        "northing northings north hochwert nordwert ordonnee ordenada ordinata ycoord ykoord",
    ],
    "lat": [
        "lat latitude latitud latitudine latitudes lattitude breitengrad breedtegraad breddegrad "
        "latitudi leveysaste enlem широта 纬度 緯度 위도",
        "breite breedte bredde szerokosc sirka szelesseg πλατος",  # Also a parcel's width.
    ],
    "lon": [
        "lon lng long longitude longitud longitudine longitudes longtitude langengrad laengengrad "
        "lengtegraad lengdegrad længdegrad pituusaste boylam долгота довгота 经度 経度 經度 경도",
        "lange laenge lengte længde dlugosc delka hosszusag μηκος",
    ],
    "id": [
        "id identifier identifiant identificador identificativo identyfikator kennung kundenid "
        "kundennummer kundennr klantnummer",
        "no nr num number nummer numero numer code codigo codice kod key ref index node номер "
        "编号 編號 序号 番号 번호",
    ],
    "name": [
        "name nom nombre nome naam navn namn nimi nazwa nazev nev ad bezeichnung название назва "
        "名称 名稱 名前 이름",
        "label title libelle city town place ville commune stadt ort gemeinde ciudad municipio "
        "localidad citta comune cidade plaats stad miasto mesto город",
        "customer client store shop site location kunde standort filiale cliente klant",
    ],
    "demand": [
        "demand demands demande demanda domanda procura nachfrage bedarf vraag behov efterfragan "
        "efterspørgsel kysynta popyt zapotrzebowanie poptavka kereslet cerere talep спрос попит "
        "需求 需求量 需要 需要量 수요 수요량",
        "weight weights load quantity qty poids quantite gewicht menge peso cantidad carga "
        "quantita quantidade hoeveelheid vikt vægt vekt paino waga ilosc vaha вес количество",
        "volume volumen units orders pallets parcels",
        "packages boxes cartons crates cases deliveries delivery shipments passengers pax paletten "
        "pakete colis palettes",
        "population pop inhabitants residents habitants einwohner einwohnerzahl bevolkerung "
        "bevoelkerung poblacion habitantes popolazione abitanti populacao inwoners bevolking "
        "befolkning invanare indbyggere innbyggere ludnosc populacja obyvatel populatie nufus "
        "население населення",
        "q",
    ],
    "role": [
        "role rolle rol ruolo papel rola roll роль",
        "type kind typ tipo art soort тип category",
    ],
    "opening_cost": [
        "openingcost openingcosts opencost fixedcost fixedcosts setupcost facilitycost fixkosten "
        "eroffnungskosten eroeffnungskosten coutfixe coutdouverture coutouverture costefijo "
        "costofijo costedeapertura costodeapertura costofisso costodiapertura custofixo "
        "custodeabertura vastekosten openingskosten kosztstaly kosztotwarcia"
    ],
    "site_capacity": [
        "sitecapacity depotcapacity warehousecapacity facilitycapacity lagerkapazitat "
        "depotkapazitat capacitedepot",
        "capacity kapazitat kapazitaet capacite capacidad capacita capacidade capaciteit kapacitet",
    ],
    "service_time": [
        "servicetime servicetimes serviceduration servicetimemin servicetimeminutes serviceminutes "
        "servicemin stoptime unloadingtime dwelltime servicezeit standzeit entladezeit "
        "tempsdeservice tiempodeservicio tempodiservizio servicetijd"
    ],
    "group": ["group groupe gruppe grupo gruppo groep grupp grupa skupina группа"],
    "x2": ["x2"],
    "y2": ["y2"],
    "parent": ["parent parentid padre vorganger rodzic"],
    "from": [
        "from source src origin orig start tail u node1 inputid von de desde origen origine da van "
        "fra od от"
    ],
    "to": [
        "to target destination dest dst end head v node2 nach ziel vers hasta destino naar til "
        "do до"
    ],
    "length": [
        "length distance dist lange laenge entfernung distanz longueur distancia distanza "
        "lunghezza afstand odleglosc расстояние",
        "weight cost costs km miles meters metres time minutes seconds hours duration kosten "
        "gewicht cout poids coste costo peso fahrzeit dauer duree w d",
        "kilometers kilometres kilometer mins minuten strecke",
    ],
}

# Words that leave a header's meaning as it is. "Density" and "rank" are not among them.
_FILLERS = """
    customer client store shop site node point location stop town city ville kunde kunden cliente
    total annual yearly monthly weekly daily avg average mean est estimated totale gesamt
    coord coords coordinate coordinates koordinate koord coordonnee coordenada coordinata
    pos position geo gps wgs utm dd deg degrees decimal geografische geographische geograficzna
    zemepisna γεωγραφικο in en of per day week month year de du la del di
    坐标 座標 좌표 kg t tons tonnes lb lbs m km mi units pcs pallets eur usd gbp chf
"""

_ROLES = {
    "both": "both beide beides lesdeux ambos entrambi oba",
    "client": "client customer kunde cliente klant klient kund demand demandpoint клиент store "
    "shop retailer retail outlet delivery deliveries deliverypoint stop drop dropoff pickup "
    "consumer "
    "market filiale magasin tienda winkel",
    "site": "site depot facility facilities warehouse candidate candidatesite hub dc wh plant "
    "supplier factory factories distributioncenter distributioncentre fulfillmentcenter "
    "fulfilmentcentre standort standorte lager entrepot deposito almacen magazzino armazem "
    "magazijn magazyn склад hq headquarters",
    "junction": "junction steiner kreuzung jonction cruce",
}

_ADDRESSES = """
    address addresses addr street postcode postal postalcode zip zipcode plz postleitzahl adresse
    anschrift strasse direccion indirizzo endereco adres адрес city town ort stadt ville
"""

# These words tell a header's meaning whatever stands beside them, as in "demand_boxes",
_TELLING = {
    "demand": "demand demands demande demanda nachfrage bedarf qty quantity weight volume menge",
    "length": "distance dist length km miles meters metres time minutes seconds duration cost",
}
# unless it is one of these, as in "weight limit".
_OTHER_MEANING = """
    id no code rank density date day hour share index ratio percent pct max min maximum minimum
    limit capacity class type category level price rate growth std sd variance start end window
    opening fixed unit on
"""
# Each period by its name, with the other words for it.
PERIODS = {
    "day": "daily tag jour dia",
    "week": "weekly wk woche semaine semana",
    "month": "monthly mo monat monatsmiete mois mensuel mes",
    "year": "yearly annual annum yr jahr jahresmiete annuel",
}
_PERIOD = {word for name, others in PERIODS.items() for word in (name, *others.split())}
_PER = {"per", "pro", "je", "par", "por"}
_WEIGHTS = {"kg", "tons", "tonnes", "lbs"}
# A service time is what happens at a stop, with a word for time: "Unloading (min)".
_AT_STOP = """
    service stop unload unloading dwell handling onsite servicezeit standzeit entladezeit
    dechargement descarga
"""
_TIME = "time duration min mins minutes minuten h hrs hours s sec seconds temps duree tiempo hh ss"
_PRICES = {"cost", "costs", "kosten", "rent", "miete", "monatsmiete", "jahresmiete", "loyer"}
_OF_OPENING = """
    fixed fix fixe open opening setup set up startup start build building construction investment
    installation establishment activation operating operation operations operational running lease
    leasing rental location overhead capital capex opex one time a the for to k euro euros
    pln sek nok dkk czk inr cad aud brl jpy cny idr rp
"""
_OF_GOODS = {"unit", "variable", "handling", "transport", "shipping", "sqm", "sqft"}
_OF_VEHICLES = {"vehicle", "truck", "lorry", "van", "fleet", "fahrzeug", "lkw", "vehicule"}
_AS_TYPED = str.maketrans("‘’“”–—‐", "''\"\"---")
_YES = ("1", "1.0", "true", "yes", "y", "t", "x", "ja", "oui", "wahr")
_NO = ("0", "0.0", "false", "no", "n", "f", "", "nein", "non", "falsch")
_INITIALS = {"w": "site", "f": "site", "c": "client", "cust": "client", "k": "client"}
_CODES = [{site: "site", "c": "client"} for site in "dwf"]
_COUNTING = {"n", "no", "nr", "num", "number", "count", "anzahl", "nb"}
_NAMING = {"id", "name", "code", "no", "nr", "zone", "index", "idx", "label"}

_EAST_ASIAN_ADDRESS = re.compile("地址|住所|주소")  # These scripts put no space between words.


def _spelt(line: str) -> set[str]:
    """As `words` spells them, which takes a Korean syllable apart."""
    return set(unicodedata.normalize("NFKD", line.casefold()).split())


_TIERS = {role: [_spelt(line) for line in lines] for role, lines in _NAMES.items()}
_FILLER = _spelt(_FILLERS)
# The words that may stand in the header of an opening cost. With any other, as in "fuel cost", the
# price may be for something else.
_OF_A_WHOLE_SITE = _PRICES | _FILLER | _PERIOD | _PER | set(_OF_OPENING.split())
_ROLE_OF = {
    word + plural: role
    for role, names in _ROLES.items()
    for word in names.split()
    for plural in ("", "s", "n")
}

SITE_PATTERN = f"(?i){_ROLES['site'].replace(' ', '|')}|dépôt|entrepôt|distribution"

_ANYWHERE = 1  # The rank of "latitude" inside any longer header.
_INSIDE = 1.5  # What a telling word inside a longer header adds to its rank.
_LOOSE_DEMAND = 7.5  # "order_qty" loses to any plain word for goods, and beats "population".
_DEMAND_IN_PERIOD = 5.5  # "Pallets per day" loses to "pallets", and beats "deliveries".
_BARE_WEIGHT = 9.5  # "kg" loses to every word for a demand.
SURE_DEMAND = 10  # The ranks below this are no mere "q".


def words(text: str) -> list[str]:
    """
    >>> words("Größe_inKg2")
    ['grosse', 'in', 'kg', '2']
    """
    apart = (
        re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=[\u3040-\ud7af])", " ", text[:200])
        .casefold()
        .replace("ł", "l")
    )
    bare = "".join(c for c in unicodedata.normalize("NFKD", apart) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", bare)


def loosely(label: str) -> str:
    """Spreadsheets turn 007 into 7 and ' into ’, and pandas 7 into 7.0.

    >>> loosely("007"), loosely("7.0"), loosely("New  York"), loosely("L’Aigle")
    ('7', '7', 'new york', "l'aigle")
    """
    plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
    return re.sub(r"^0*(\d+)(\.0+)?$", r"\1", plain.translate(_AS_TYPED))


def role_named(text: str) -> str | None:
    return _ROLE_OF.get("".join(words(text)))


def side_of(text: str) -> str | None:
    """Whether a title, a header or a label speaks of "site"s alone or of "client"s alone.

    >>> side_of("Candidate warehouses"), side_of("customer_id"), side_of("Customer sites")
    ('site', 'client', None)
    """
    named = words(text)
    joined = map("".join, pairwise(named))
    sides = {_ROLE_OF.get(word) for word in (*named, *joined)} & {"site", "client"}
    return sides.pop() if len(sides) == 1 else None


def side_of_labels(labels: Sequence[str]) -> str | None:
    """Whether labels such as W1, W2 or "Store A", "Store B" name "site"s or "client"s."""
    sides = {
        side_of(label)
        or _INITIALS.get(re.sub(r"[ _-]?\d+$", "", label.casefold()) * (label[-1:].isdigit()))
        for label in labels[:100]
    }
    return sides.pop() if len(sides) == 1 else None


def roles_meant(header: str, texts: Collection[str]) -> dict[str, str | None]:
    """The role that each cell names. Under a header such as "is_depot", yes and no name one."""
    asked = side_of(header) if len(words(header)) <= 3 else None
    other = "client" if asked == "site" else "site"
    answers = {**dict.fromkeys(_YES, asked), **dict.fromkeys(_NO, other)} if asked else {}
    # Under "warehouse", 0 and 1 may as well be two warehouses; under "is_store", a kind of client.
    flag = asked == "site" and (words(header)[0] in ("is", "ist") or words(header) == ["depot"])
    if not (flag or words(header) in (["is", "customer"], ["is", "client"])):
        answers = {}
    if "role" in ranks(header):
        answers |= next(
            (codes for codes in _CODES if {t.casefold() for t in texts} == {*codes}), {}
        )
    return {text: answers.get(text.casefold()) or _role_in(text) for text in texts}


def _role_in(text: str) -> str | None:
    """Also "Main depot" and "Retail store"."""
    return role_named(text) or (side_of(text) if re.fullmatch(r"\D+[ _-]\D{2,}", text) else None)


def is_corner(header: str) -> bool:
    """Whether a header could stand above the labels of a table's rows."""
    labels = ranks(header).keys() & {"id", "name", "from", "to"}
    return bool(labels or side_of(header) or re.search(r"[/\\]", header))


def is_address(header: str) -> bool:
    return bool(set(words(header)) & set(_ADDRESSES.split()) or _EAST_ASIAN_ADDRESS.search(header))


def count_known(cells: Sequence[str]) -> int:
    """How many of these cells are headers that we know."""
    short = (cell for cell in cells[:300] if len(words(cell)) <= 3 and not cell[:1].isdigit())
    return sum(bool(ranks(cell)) or is_address(cell) for cell in short)


def axes_in(header: str) -> list[str]:
    """Which of lat and lon the header mentions, in its order."""
    found = re.sub(r"(lat)(l[on])|(lon|lng|long)(lat)", r"\1\3 \2\4", " ".join(words(header)))
    axes = [axis for word in found.split() for axis in ("lat", "lon") if word in _TIERS[axis][0]]
    return list(dict.fromkeys(axes))


@lru_cache(maxsize=4096)
def ranks(header: str) -> dict[str, float]:
    """The columns that a header may mean. The lower the rank, the surer; 0 and 1 are sure."""
    axes = axes_in(header)
    if "%" in header or len(axes) > 1:
        return {}
    named = words(re.sub(r"\(.*?\)|\[.*?\]", " ", header[:200]).replace(" #", " no"))
    kept = [word for word in named if word not in _FILLER and not word.isdigit()]
    # A filler can be a name itself, as in "city" and "total pallets".
    spellings = (
        "".join(named),
        "".join(kept) or "".join(named[1:] if named[:1] == ["total"] else []),
    )
    found: dict[str, float] = {}
    for role, tiers in _TIERS.items():
        for tier, names in enumerate(tiers):
            for loose, spelling in enumerate(spellings):
                if spelling in names:
                    found.setdefault(role, 2 * tier + loose)
    if axes and (_TIERS[axes[0]][0] - {"long"}) & set(words(header)):  # Not "long description".
        return {axes[0]: found.get(axes[0], _ANYWHERE)}  # So "Y (latitude)" is no plane y.
    if "x2" in found or "y2" in found:
        return {role: 0 for role in ("x2", "y2") if role in found}
    if _is_service_time(words(header)):
        found.setdefault("service_time", 1)
    if re.fullmatch(r"(?i)delivery[ _-]?(day|week|month|year)", header):  # When, not how much.
        return {}
    return _loose_ranks(named, kept) | found


def _is_service_time(named: list[str]) -> bool:
    said = set(" ".join(named).replace("on site", "onsite").split()) - _FILLER.difference(["stop"])
    at_stop, time = said & set(_AT_STOP.split()), said & set(_TIME.split())
    return bool(at_stop and time) and said <= at_stop | time | {"at"}


def _loose_ranks(named: list[str], kept: list[str]) -> dict[str, float]:
    """What a longer header may mean, such as "num_packages", "from_id" or "distance_miles"."""
    found: dict[str, float] = {}
    counted = "".join(word for word in kept if word not in _COUNTING)
    goods = _TIERS["demand"][2] | _TIERS["demand"][3]
    if goods & {counted, f"{counted}s"} and (kept[0] in _COUNTING or kept[-1] == "count"):
        found["demand"] = _LOOSE_DEMAND
    amount = "".join(word for word in named if word not in _PERIOD | _PER)
    if amount in goods and amount != "".join(named):
        found["demand"] = _DEMAND_IN_PERIOD
    elif amount in _WEIGHTS:
        found["demand"] = _BARE_WEIGHT
    core = [word for word in named if word not in _NAMING]
    for end in "from", "to":
        bare = [word for word in core if word not in _FILLER and word not in _ROLE_OF]
        if len(bare) == 1 and len(bare[0]) > 1 and bare[0] in _TIERS[end][0]:
            found[end] = _INSIDE
    if set(named).isdisjoint(_OTHER_MEANING.split()) or named[-1] == "min":
        for role, telling in _TELLING.items():
            told = set(named) & set(telling.split())
            if tiers := [tier for tier, names in enumerate(_TIERS[role]) if told & names]:
                vague = role == "demand" and tiers[0] > 0
                found.setdefault(role, _LOOSE_DEMAND if vague else 2 * tiers[0] + _INSIDE)
    if named[-1:] == ["min"]:  # Minutes for a length, but a minimum for a demand.
        found.pop("demand", None)
    return found


def site_ranks(header: str) -> dict[str, float]:
    """`ranks` in a table of sites, where "depot_id" is the id and "cost" the opening cost."""
    rest = [word for word in words(header) if _ROLE_OF.get(word) != "site"]
    found = ranks(" ".join(rest) or "name") if header else {}
    loose = {}
    worded = {word for word in rest if not word.isdigit()}
    if is_price(header) and worded <= _OF_A_WHOLE_SITE and not _is_rate(header):
        loose["opening_cost"] = 2 + _INSIDE
    held = _TIERS["site_capacity"][1] | {"throughput"}
    if held & {*rest} and not (_OF_VEHICLES | _PRICES | {"used", "min", "minimum"}) & {*rest}:
        loose["site_capacity"] = 2 + _INSIDE
    return loose | found | ranks(header)


def is_price(header: str) -> bool:
    return not _PRICES.isdisjoint(words(header))


def is_goods(header: str) -> bool:
    """Whether a header speaks of an amount of goods, as "Peso dos Itens" does."""
    return not (
        _TIERS["demand"][0] | _TIERS["demand"][1] | _TIERS["demand"][2] | _WEIGHTS
    ).isdisjoint(words(header))


def is_of_vehicles(text: str) -> bool:
    return any(word in _OF_VEHICLES or word[:-1] in _OF_VEHICLES for word in words(text))


def _is_rate(header: str) -> bool:
    """Whether a price is for each unit of something, and not for a site over some period.

    >>> _is_rate("Rent (€/m²)"), _is_rate("Cost per pallet"), _is_rate("Rent per month")
    (True, True, False)
    """
    named = words(header.replace("/", " per "))
    units = {unit for word, unit in pairwise(named) if word in _PER and not role_named(unit)}
    return bool(units - _PERIOD or _OF_GOODS.intersection(named))


def kind_of(cells: Sequence[str]) -> str | None:
    """What a table holds if this is its header: "points", "edges" or "costs"."""
    named = [cell for cell in cells[:300] if not cell[:1].isdigit()]
    roles = Counter(role for cell in named for role in ranks(cell))
    linked = roles["from"] and roles["to"]
    # A list of links may give the position of both ends.
    positions = max(min(roles["x"], roles["y"]), min(roles["lat"], roles["lon"]))
    if positions and not (positions == 2 and linked and roles["length"]):
        return "points"
    if linked:
        return "edges"
    sides = Counter(
        side_of(cell) for cell in named if not ranks(cell).keys() & {"demand", "length"}
    )
    return "costs" if roles["length"] and 1 <= sides["site"] <= 2 >= sides["client"] >= 1 else None
