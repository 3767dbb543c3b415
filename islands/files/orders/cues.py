"""What a header that is no known name hints at. A hint decides nothing without the values."""

import re
from functools import lru_cache

from islands.files.text import fold, words

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_INITIALS = re.compile(r"\b([gn])\.? ?w\b", re.IGNORECASE)
_YES_OR_NO = re.compile(r"\b(y(es)?|ja?|o(ui)?|s[ií]|true|1) ?/ ?(n\w*|false|0)\b", re.IGNORECASE)


@lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[str, ...]:
    """Without a closing "(yes/no)", which would pass for a negation."""
    text = _INITIALS.sub(r"\1w", _YES_OR_NO.sub("", header[:200]))
    return tuple(words(_CAMEL.sub(" ", text)))


class Cue:
    """Whole words, and parts, which are marked by a star and count anywhere: `header in cue`."""

    def __init__(self, text: str) -> None:
        self.words = frozenset(fold(one) for one in text.split() if "*" not in one)
        self._parts = tuple(fold(one) for one in text.split() if "*" in one)

    def __contains__(self, header: str) -> bool:
        parts = words_of(header)
        whole = "".join(parts)
        return (
            whole in self.words
            or not self.words.isdisjoint(parts)
            or any(part in whole for part in self._parts)
        )


def says_only(header: str, *cues: Cue) -> bool:
    """Whether a header has no word beyond these, so that nothing can turn its meaning round."""
    return all(any(word in cue for cue in cues) for word in words_of(header))


PRICE = Cue(
    "price* cost* value* prijs* preis* prix precio prezzo preço cena pris hinta цена 价* eur usd "
    "gbp chf pln euro vat btw mwst tva iva tax discount* korting rabat* remise bedrag betrag* "
    "montant importe wert waarde valeur valor rate fee tarif* margin"
)
REMARK = Cue(
    "remark* comment* note notes memo instruction* info text opmerking* bemerkung* hinweis* "
    "notiz* remarque* observa* nota notas uwagi kommentar* poznámka примечание 备注*"
)
NUMBERED = Cue("no nr n num id ids code* ref number* nummer* numer* номер* код cod kod 号*")
HARMLESS = Cue(
    "land pays sales* agent picker user order* po so invoice* auftrag* bestell* commande* pedido* "
    "ordine* zamów* ordre tilaus* заказ* factu* rechnung* lieferschein* beleg* document* "
    "reference* line lines pos position* posición regel ligne zeile riga línea poz lp rad rivi "
    "row index lfd sr sl item sku article* artikel* ean gtin upc barcode* serial* batch lot "
    "charge hs postcode* postal* zip plz cp cap psč plate* kenteken* kennzeichen* immatric* "
    "matrícula targa reg registration* phone* tel telefo* house* huisn* hausn* dock* gate bay "
    "door ramp* tor quai aisle rack bin shelf location* warehouse* lager* magazijn* depot plant "
    "werk zone* priorit* prio status week kw year month time hour* minutes min days km distance* "
    "temp* driver* version page class* un colour color volume* cbm m3 ldm floor etage service* "
    "terms incoterm* pay* country brand hand handing hinge* anschlag*"
)
HARMLESS_FLAG = Cue(
    "adr dg haz* danger* gefahr* gevaar* taillift* liftgate* laadklep* hebebühne* hayon crane* "
    "kran kraan grue forklift* stapler heftruck* urgent* rush express* spoed eilig dringend* paid "
    "betaald bezahlt payé cod cash sign* pod appointment* booking* avis* call notify sms email "
    "customs* douane* zoll export* insur* cool* cold frozen koel* kühl* froid return* retour* "
    "exchange* tausch* ruil* échange* active ready done complete* new sample stock* residential* "
    "required needed upright sideup* tilt* label* print* bestätigt* kommissioniert* geprüft* "
    "bevestigd* gepickt* confirmé validé préparé"
)
PER = Cue("per pro je par por each inner")

HOW_MANY = Cue(
    "ordered bestellt besteld qty* qnty quantit* quantidade count cnt aantal* menge* anzahl* anz "
    "qté qta cant cantidad* qtd qtde antal antall ilość liczba počet množství määrä kpl adet "
    "miktar darab количество колво 数量 件数 lfimg numberof* noof* nombrede* nb nbre"
)
LIFTS = Cue(
    "pallets skids plts plt pal paletten palettes palets palés bancali pedane palety pallar "
    "paller lavat hu hus handlingunits lifts crates cages rollcages stillages bundles drums colli "
    "colis packages pkgs packstücke bultos kolli kollin palletcount* palletqty* qtypallet* "
    "palletquantity* palettenanzahl palletaantal 托盘数"
)
CARTONS = Cue("cartons ctns boxes cases kartons dozen cajas scatole 箱数")
FILLER = Cue(
    "stacked palet of de di van der no nr n num number numero nombre pallet skid carton box "
    "package handling units shipped loaded can may be is it ok allowed able double goods mag kan "
    "toegestaan erlaubt"
)
NO_COUNT = Cue(
    "space* spots place* plaats* plätze* empty empties leer* return* retour* exchange* tausch* "
    "ruil* stock* back* open weight* gewicht* type height"
)
PACKAGE = Cue("carton* ctn* package* pkg* box* case* pallet* colli* colis karton* packst* c")
UNIT = Cue("unit uom um me vme meins vrkme einheit* eenheid* unité unidad unità jm enhet 单位")

VEHICLE = Cue(
    "vehic* truck* trailer* lorry equipment* fahrzeug* lkw voertuig* wagen* camion* remol* "
    "rimorchio veicolo mezzo pojazd* fordon* ajoneuvo* vozidlo"
)
TRIP = Cue("trip* tour* route* rit run round load shipment* container* fuhre* wave manifest* 车次")
STOP = Cue("stop* drop* seq* call visit* volgorde* reihenfolge* abladen* kolejność*")
SEQUENCE = Cue("seq* folge* volgorde* kolejność* secuencia* ordning* järjestys* pořadí sorrend*")
RANK = Cue("order ordre orden ordine ordem rank rang prio priorit* pos position")
LOADING = Cue("load* lade* laad* charge* carga carico carregamento załad* lastning* nakládk*")
UNLOADING = Cue("unload* offload* entlad* ablad* uitlaad* décharg* descarg* scaric*")
ARRIVAL = Cue(
    "eta arriv* time slot window* appointment* ankunft* uhrzeit* zeit* aankomst* tijd* heure* "
    "créneau hora llegada ora orario godzina tid"
)
OTHER_TIME = Cue(
    "open* öffnung* ouverture* clos* order* creat* modif* updat* print* pick* pack* stamp* load "
    "loading ladezeit laadtijd service duration* dauer* duur* durée wait* lead driv* travel* "
    "fahrzeit* rijtijd* unload* min minutes hours"
)
CREW = Cue(
    "driver chauffeur fahrer bestuurder conductor conducteur autista motorista kierowca förare "
    "chaufför sjåfør kuljettaja řidič sofőr водитель 司机 plate numberplate licence license reg "
    "registration rego vrm kenteken* kennzeichen* nummerplaat immat* plaque matrícula placa targa "
    "rejestrac* regnr spz rendszám 车牌*"
)
STATUS = Cue("status* state statut état estado stato stan tila stav статус 状态")
OF_LINE = Cue("order line item delivery shipment de del di la commande ligne pedido ordine")
HANDLING = Cue("handling handhabung behandeling manutention manipulación movimentazione")
CLIENT = Cue("cliente klient kund asiakas odbiorca zákazník клиент 客户 warenempfänger recipient")
PLACE = Cue(
    "destin* bestemming* deliverto* shipto* address* adres* consignee* receiver* customer* "
    "empfänger* site shop branch"
)
SIDE = Cue("side unload* offload* seite* zijde* kant côté lado lato strona sida puoli")

STACKABLE = Cue(
    "bestacked* stack stacking stackable stackability stapelen stapeln stapelbaar* stapelbar* "
    "gerbable gerbage empilable apilable remontable impilabile sovrapponibile empilhável "
    "piętrowanie piętrowalne stapelbar stabelbar stablebar stohovatelné pinottava штабелируемый "
    "可堆叠"
)
STACKING = Cue(
    "floor* stack* stapel* gerb* empil* apil* impil* top ontop* crush* bottom onder* unten"
)
NOT = Cue("cannot no not non never dont niet geen nicht kein pas nie não ikke ej inte ei не")
FRAGILE = Cue("fragil* breakable breekbaar zerbrechlich kruche delicate хрупкий 易碎 care")
CARE = Cue("handle with")
LAYERS = Cue("layers tiers lagen couches niveaux capas strati warstwy stackinglimit")
MOST = Cue("max maximum maximale limit factor faktor high")
ABOVE = Cue("top stack* above auflast* bearing*")
TURNS = Cue("rotat* turn turnable drehbar draaibaar")

WEIGHT = Cue("weight* wt wgt gw nw gewicht* poids peso waga masa mass masse vikt vægt vekt 重*")
NET = Cue("net nw netto* nett neto ntgew líquido 净*")
GROSS = Cue("gross* gw brut* lordo brgew 毛*")
TOTAL = Cue("total* totaal* gesamt* line sum summe regel ligne razem 总*")
EACH = Cue("each per unit unitaire unitario pc piece stuk st stk stück einzel* pro je par 单*")
NO_WEIGHT = Cue(
    "tare tara vol volum* dim dimensional* chargeable* billable* taxable* frachtpfl* max* limit* "
    "capacity* payload* vehicle* truck* axle* co2 co2e"
)
PALLET_TYPE = Cue(
    "pallettyp* palettentyp* palettenart* typedepalette* lademittel* ladungsträger* "
    "ladehilfsmittel* lhm"
)
DIAMETER = Cue("diamet* dia diam ø od durchmesser* doorsnede średnica")

KIND = Cue("type typ art soort tipo kind direction* activity* action* job task dc cd pd dp")
DAY = Cue("date* datum* day dag tag jour fecha data dato liefertag* leverdag* termin*")
OF_TRIP = Cue(
    "deliver* del ship* load* dispatch* despatch* depart* plan* trip route tour run liefer* lade* "
    "versand* lever* laad* rit livraison chargement entrega consegna dostawy of de di"
)
OTHER_DAY = Cue(
    "order* bestel* auftrag* commande* pedido* ordine* zamów* creat* modif* updat* print* "
    "invoice* factu* rechnung* expir* best before bbd mhd tht dlc dluo use prod* manufact* mfg "
    "pack* pick* due request* promis* earliest latest from until receiv* book* entered erfass* "
    "beleg* doc*"
)
