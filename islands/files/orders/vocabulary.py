"""What columns and values are called, folded: the names in the column table, and a few more."""

import re
from typing import Any

from islands.files.text import fold
from islands.model.columns import COLUMNS, FLAGS, YES_NO, Keyword

SPREADSHEET_ERROR = re.compile(r"#(N/?[AVB]|[A-Z/0]+[!?]|#+)")
UNWORKED = "#FORMULA!"
_TICKS = dict.fromkeys(("✓", "✔", "✔\ufe0f", "☑", "✅"), "yes") | {
    "☐": "no",
    "1.0": "1",
    "0.0": "0",
}
_CROSSES = frozenset("✗✘✕✖❌☒")


def key_of(text: str) -> str:
    """A keyword, folded. An error or an unknown sign must not fold to "nothing"."""
    key = fold(_TICKS.get(text, text))
    return text if text.startswith("#") or (not key and text.strip("-–—")) else key


def _names(text: str) -> list[str]:
    return [fold(name) for name in text.split(",") if name]


def meanings(keyword: Keyword, default: Any) -> dict[str, Any]:
    """By folded cell, its value."""
    spelt = keyword.spellings.items()
    named = {name: value for value, others in spelt for name in _names(f"{value},{others}")}
    return dict.fromkeys(NOTHING, default) | named


HEADERS = {
    name: (field, rank)
    for field, column in COLUMNS.items()
    if column.role != "judged"
    for rank, text in [*reversed(list(enumerate(column.headers))), (0, field)]
    for name in _names(text)
}
"""By folded header, its field and how vague it is, from 0."""

TELLTALES = {field: _names(column.telltales) for field, column in COLUMNS.items()}
PER_LINE_WORDS = _names("total,line,totaal,regel,gesamt,ligne")
REGION_HEADERS = ("region",)
DAY_HEADERS = ("date", "day", "deliverydate", "datum", "leverdatum", "lieferdatum")
"""Of the carried columns that limit to which trips an order may be moved."""
TOTAL_WORDS = frozenset(
    _names(
        "total,totals,subtotal,grand total,sum,totaal,subtotaal,eindtotaal,som,summe,gesamt,"
        "zwischensumme,gesamtsumme,ergebnis,gesamtergebnis,sous-total,total général,totaux,somme,"
        "totale,totales,suma,razem,summa,totalt,yhteensä,celkem,итого,合计,总计"
    )
)
NOTHING = frozenset(("", *_names("n/a,none,null,nvt,geen,keine,aucun")))
"""What may stand in an optional cell to say that it is empty. A dash folds to nothing."""

ANSWERS = meanings(YES_NO, None)
_RARER_ANSWERS = frozenset(_names("ne,nie,nu,nem,ei,nej,nei,não,da,tak,ano,sim"))


def other_answer(keys: set[str]) -> dict[str, bool]:
    """Of two words, the one that is unknown, if the other is a yes or no of several languages."""
    if "yes" in keys and keys & _CROSSES and keys - NOTHING - _CROSSES == {"yes"}:
        return dict.fromkeys(_CROSSES, False)  # Without a tick beside it, a cross may be a mark.
    known, unknown = keys & _RARER_ANSWERS, keys - ANSWERS.keys()
    if len(keys - NOTHING) == 2 and known and unknown and min(unknown).isalpha():
        return {min(unknown): not ANSWERS[min(known)]}
    return {}


_GROUP_OF = FLAGS | {"stackable": "general"}
GROUPS = dict.fromkeys(_names("algemeen,allgemein"), "general") | {
    name: _GROUP_OF[field] for name, (field, _) in HEADERS.items() if field in FLAGS
}
"""Other names for the built-in groups."""

KERB_WORDS = dict.fromkeys(_names("nearside,n/s,kerbside,curbside,passenger side"), True) | (
    dict.fromkeys(_names("offside,o/s,roadside,driver side,driver's side"), False)
)
"""Whether a side is that of the kerb, which depends on the side of the road."""

PALLETS = {
    key: (names.partition(",")[0], size)
    for size, names in {
        (1200, 800): "europallet,euro,eur,eur 1,epal,epal 1,ep,eup,fp,europalette,europalet,"
        "eur pallet,eur palette,palette europe,palette eur,europaleta",
        (1200, 1000): "block pallet,blokpallet,blok,bp,industrial pallet,industriepalette,"
        "industriepallet,eur 2,eur 3,epal 2,epal 3,uk pallet,fin",
        (
            800,
            600,
        ): "half pallet,halve pallet,halbpalette,demi-palette,düsseldorfer,eur 6,epal 6,hp",
        (1240, 835): "mesh box,gitterbox,gibo,gb,gitterboxpalette,eurogitterbox,gaasbox,"
        "caisse grillagée",
        (800, 720): "roll cage,roll container,rolcontainer,rollbehälter,rollwagen,roll,rc",
    }.items()
    for key in _names(names)
}
"""By folded spelling, a pallet type's name, and its length and width in millimetres."""


def is_pallet_type(text: str) -> bool:
    """Also in the plural."""
    key = fold(text)
    return any(key.removesuffix(ending) in PALLETS for ending in ("", "s", "n", "en", "es"))


MEASURES = frozenset(
    _names(
        "m2,m3,kvm,"
        "sqm,qm,cbm,mtk,mtq,sqft,sf,ft2,ft3,sqyd,m,m1,mtr,lm,lfm,lfdm,ml,lf,yd,metre,metres,"
        "meter,meters,l,lt,ltr,litre,litres,liter,liters,hl,gal,kg,kgs,kgm,g,t,to,ton,tonne,tonnes,"
        "tne,lb,lbs,square metres,square meters,mq,mb,м2,м3,кг"
    )
)
PIECES = frozenset(
    _names(
        "pc,pcs,pce,piece,pieces,ea,each,st,stk,stück,stuk,stuks,h87,c62,un,ud,pz,szt,ks,kpl,pal,plt,"
        "pallet,pallets,palette,box,bx,ctn,kar,cs,case,pk,pak,bag,roll,rol,set,colli"
    )
)
"""Units of quantity: those that measure goods, and those that count them."""

CANCELLED = frozenset(
    _names(
        "cancelled,canceled,cancel,void,voided,deleted,storniert,storno,gelöscht,geannuleerd,"
        "vervallen,annulé,annulée,anulado,anulada,cancelado,cancelada,annullato,annullata,"
        "anulowane,anulowano,anulowany,makulerad,annullerad,annulleret,kansellert,peruttu,zrušeno,"
        "stornováno,отменен,отменено,已取消"
    )
)
HELD = frozenset(
    _names(
        "hold,on hold,held,credit hold,blocked,postponed,rejected,gesperrt,zurückgestellt,"
        "geblokkeerd,uitgesteld,bloqué,reporté,bloqueado,bloccato,wstrzymane"
    )
)

DELIVERIES = frozenset(
    _names(
        "delivery,deliver,del,drop,drop-off,unload,outbound,lieferung,zustellung,auslieferung,"
        "anlieferung,entladen,levering,leveren,aflevering,bezorgen,lossen,livraison,entrega,"
        "consegna,dostawa,leverans,toimitus,dodávka,доставка"
    )
)
COLLECTIONS = frozenset(
    _names(
        "pickup,collection,collect,coll,uplift,backhaul,return,returns,inbound,abholung,abholen,"
        "rückholung,retoure,ophalen,ophaling,afhalen,afhaling,laden,retour,enlèvement,ramasse,"
        "ramassage,collecte,reprise,recogida,ritiro,recolha,coleta,odbiór,hämtning,upphämtning,"
        "afhentning,henting,nouto,svoz,забор"
    )
)
