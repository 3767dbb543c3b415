"""What columns and values are called, in English, Dutch, German and French.

Case, accents, spaces and punctuation never count, so each name stands here once.
"""

from itertools import product

from islands.files.text import fold
from islands.model.trip import Orientation, Side


def _names(text: str) -> list[str]:
    return [fold(name) for name in text.split(",")]


def _paired(first: str, second: str) -> str:
    """Each name of the first list with each of the second, in both orders."""
    pairs = product(first.split(","), second.split(","))
    return ",".join(f"{one} {other},{other} {one}" for one, other in pairs)


def _numbered(names: str) -> str:
    return f"{names},{_paired(names, 'no,nr,number,nummer,numero,n,id,code')}"


def _meanings(names: dict[str, str]) -> dict[str, str]:
    return {name: meaning for meaning, text in names.items() for name in _names(text)}


_WEIGHT = "weight,wt,gross weight,mass,gewicht,gew,bruto gewicht,bruttogewicht,poids,poids brut"
_EACH = (
    "each,per unit,per piece,per item,per box,per pallet,pc,piece,stuk,per stuk,per colli,st,"
    "einzel,stück,stk,pro stück,je stück,unitaire,par unité"
)
_PER_LINE = (
    "total,line,per line,line total,totaal,totale,regel,per regel,gesamt,position,positions,"
    "pro position,pro zeile,ligne,par ligne"
)
_CLIENT = "client,customer,klant,kunde,kunden"
_ARTICLE = "item,article,product,sku,part,artikel,produkt,produit"
_PACKAGES = "boxes,pallets,packages,colli,paletten,packstücke,colis,palettes"
_STACKABLE = "stackable,stapelbaar,stapelbar,gerbable,empilable"
SIZE_NAMES = "size,sizes,dimensions,dims,afmeting,afmetingen,maten,abmessung,abmessungen,maße"

# Per field, from the surest names to the vaguest. A vaguer one counts only if no surer is there.
_HEADERS = {
    "trip": (
        _numbered("trip,tour,rit,tournée,voyage,fahrt"),
        _numbered("route"),
        _numbered("load,shipment,run,transport,lading,vracht,ladung,chargement"),
    ),
    "trailer": (
        "trailer,oplegger,auflieger,remorque,semi-remorque,"
        + _paired("trailer,oplegger,auflieger,remorque,de remorque", "type,typ"),
        _paired("truck,vehicle,voertuig,fahrzeug,véhicule,de véhicule", "type,typ"),
    ),
    "stop": (
        _numbered("stop,drop,stopp,halt,arrêt,losstop,abladestelle"),
        "stop sequence,stop order,drop sequence,delivery sequence,losvolgorde,aflevervolgorde,"
        "entladereihenfolge,lieferreihenfolge,ordre de livraison",
        "sequence,seq,volgorde,reihenfolge,étape",
    ),
    "client": (
        _CLIENT,
        _paired(f"{_CLIENT},du client", "name,naam,nom"),
        "store,consignee,ship to,winkel,filiaal,ontvanger,filiale,empfänger,magasin,destinataire",
        _numbered(_CLIENT),
    ),
    "side": (
        "side,unload side,unloading side,zijde,loszijde,kant,loskant,seite,entladeseite,côté",
    ),
    "box": (
        _numbered("box") + ",box name",
        _numbered("pallet,package,handling unit,doos,packstück,palette") + ",sscc",
        _numbered(_ARTICLE) + ",art nr,référence",
        "description,omschrijving,bezeichnung,beschreibung,désignation,libellé,"
        + _paired(_ARTICLE, "name,description,naam,omschrijving,bezeichnung"),
        "colis,colli,collo,goods,name,naam,nom",
    ),
    "quantity": (
        "quantity,qty,aantal,hoeveelheid,menge,anzahl,stückzahl,quantité,qté,"
        + _paired("qty,number of,no of,aantal,anzahl,nombre de,nb", _PACKAGES),
        "count,pieces,pcs,stuks,stück,stk,nombre",
    ),
    "length": ("length,len,lengte,länge,laenge,longueur,l",),
    "width": ("width,breedte,breite,largeur,w,b",),
    "height": ("height,hoogte,höhe,hoehe,hauteur,h",),
    "depth": ("depth,diepte,tiefe,profondeur",),
    "size": (SIZE_NAMES,),
    "weight": (f"{_WEIGHT},unit weight,unit wt,unit gross weight,{_paired(_WEIGHT, _EACH)}",),
    "line_weight": (_paired(_WEIGHT, _PER_LINE),),
    "group": (
        "group,stacking group,stack group,groep,stapelgroep,gruppe,stapelgruppe,groupe,"
        "groupe de gerbage",
    ),
    "orientation": ("orientation,oriëntatie,laadrichting,ausrichtung,orientierung,sens",),
    "max_load": (
        _paired("max,maximum,maximale", "load,top load,belasting,auflast,belastung,charge"),
    ),
    "max_stack": (_paired("max,maximum", "stack,stapel,gerbage,pile") + ",stapelfaktor",),
    "size_unit": (
        "size unit,length unit,dimension unit,maateenheid,maßeinheit,längeneinheit",
        "unit,uom,eenheid,einheit,unité",
    ),
    "weight_unit": ("weight unit,weight uom,gewichtseenheid,gewichtseinheit,unité de poids",),
    "stackable": (_STACKABLE,),
    "not_stackable": (
        _paired("not,non,niet,nicht", _STACKABLE) + ",unstackable,do not stack,no stack,top only",
    ),
    "bottom_only": (
        "bottom only,floor only,alleen onderop,alleen onder,alleen vloer,nur unten,nur boden,"
        "au sol,au sol uniquement,sol uniquement",
    ),
    "fragile": ("fragile,breekbaar,zerbrechlich",),
}
HEADERS = {
    name: (field, rank)
    for field, ranks in _HEADERS.items()
    for rank, text in reversed(list(enumerate(ranks)))
    for name in _names(text)
}
"""By folded header, its field and how vague it is, from 0."""

PER_LINE_WORDS = _names("total,line,totaal,regel,gesamt,ligne")
TELLTALES = {
    "quantity": _names(
        "qty,quantit,aantal,menge,anzahl,qté,nombre de,number of,no of,pallets,paletten,palettes,"
        "colli,colis,boxes,cartons,packages,units,amount,pcs,pieces"
    ),
    "stackable": _names("stackab,stapelba,gerbab,empilab"),
    "fragile": _names("fragil,breekba,zerbrech"),
}
"""Parts of an unknown header which suggest that it may be a field that the file lacks."""

TOTAL_WORDS = frozenset(
    _names(
        "total,totals,subtotal,grand total,sum,totaal,subtotaal,eindtotaal,som,summe,gesamt,"
        "zwischensumme,gesamtsumme,ergebnis,gesamtergebnis,sous-total,total général,totaux,somme"
    )
)
NOTHING = frozenset(("", *_names("n/a,none,null,nvt,geen,keine,aucun")))
"""What may stand in an optional cell to say that it is empty. A dash folds to nothing."""

SIDES: dict[str, Side | None] = {
    **dict.fromkeys(_names("left,l,links,li,gauche,g"), "left"),
    **dict.fromkeys(_names("right,r,rechts,re,droite,droit,d"), "right"),
    **dict.fromkeys([*NOTHING, *_names("any,both,either,beide,egal,indifférent,les deux")], None),
}
ORIENTATIONS: dict[str, Orientation] = {
    **dict.fromkeys(
        _names("lengthwise,lengthways,langs,in de lengte,längs,laengs,en long,longitudinal"),
        "lengthwise",
    ),
    **dict.fromkeys(
        _names("crosswise,crossways,across,dwars,quer,en travers,transversal"), "crosswise"
    ),
    **dict.fromkeys(
        [*NOTHING, *_names("any,free,both,vrij,beide,beliebig,egal,libre,indifférent")], "any"
    ),
}
ANSWERS: dict[str, bool | None] = {
    **dict.fromkeys(_names("yes,y,true,ja,j,waar,wahr,oui,o,vrai,x,1"), True),
    **dict.fromkeys(_names("no,n,false,nee,onwaar,nein,falsch,non,faux,0"), False),
    **dict.fromkeys(NOTHING, None),
}
GROUPS = _meanings(
    {
        "general": f"algemeen,allgemein,{_STACKABLE}",
        "fragile": _HEADERS["fragile"][0],
        "floor-only": _HEADERS["bottom_only"][0],
        "top-only": _HEADERS["not_stackable"][0],
    }
)
"""Other names for the built-in groups."""
