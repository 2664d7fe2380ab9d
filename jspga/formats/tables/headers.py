"""What a column's header or a key can mean."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import Any

from jspga.model.times import Time

# For each role, the headers that can mean it. An earlier group wins over a later one. A step from
# the third group on counts only if its cells give an order, since "Operation" may hold Drill.
_SYNONYMS = {
    "job": (
        "job",
        "workorder productionorder salesorder wo auftrag ジョブ 仕事",
        "order part product item lot batch commande trabajo 製品 品番 品名 注文",
        "工件 作业 作業 工单 工單 订单 訂單 零件 产品 產品 orden ordendetrabajo "
        "ot pedido pieza producto lote "
        "travail of ordre ordredefabrication piece produit lavoro commessa ordine pezzo prodotto "
        "articolo lotto trabalho ordem ordemdeproducao peca produto teil artikel component",
        "任务 任務 tarea tache tarefa",
    ),
    "step": (
        "step",
        "sequence seq operationsequence operationseq opseq operationorder oporder "
        "schritt etape paso 工順 順序",
        "operation op task stage position pos order arbeitsgang vorgang 工程 作業",
        "工序 步骤 步驟 顺序 操作 operacion secuencia etapa fase "
        "tarea orden phase tache operazione "
        "sequenza passo operacao sequencia tarefa process",
    ),
    "machine": (
        "machine",
        "resource workcenter workcentre workstation station equipment mach mc maschine "
        "arbeitsplatz maquina 機械 設備 マシン マシーン",
        "机器 機器 机床 機床 机台 機台 设备 加工机器 加工设备 工作中心 recurso equipo puesto "
        "centrodetrabajo poste postedetravail postedecharge ressource macchina macchinario risorsa "
        "centrodilavoro equipamento posto centrodetrabalho machines eligiblemachines 可选机器",
    ),
    "duration": (
        "duration",
        "processingtime processtime proctime processing runtime operationtime optime "
        "machiningtime dur pt dauer bearbeitungszeit duree duracion 処理時間 加工時間 作業時間",
        "time cycletime hours hrs minutes mins seconds p zeit 時間 所要時間",
        "加工时间 处理时间 處理時間 作业时间 工时 工時 时长 持续时间 tiempodeproceso "
        "tiempodeprocesamiento "
        "tiempodeoperacion tempsdetraitement tempsoperatoire tempsdusinage tempsdexecution durata "
        "tempodilavorazione tempodiprocesso duracao tempodeprocessamento tempodeprocesso "
        "tempodeoperacao totaltime durations processingtimes",
        "时间 tiempo temps tempo horas heures ore minutos minuti run length stückzeit",
    ),
    "start": (
        "start",
        "starttime startat begin beginn anfang debut inicio 開始 開始時刻",
        "开始 开始时间 inizio",
    ),
    "end": (
        "end",
        "endtime finish finishtime completion completiontime stop ende fin 終了",
        "结束 结束时间 fine fim",
    ),
    "quantity": (
        "quantity qty orderqty orderquantity pieces pcs units lotsize batchsize menge stückzahl "
        "anzahl cantidad quantite qte quantita quantidade qtd 数量 數量 批量",
    ),
    "setup": (
        "setup setuptime changeover changeovertime rüstzeit "
        "preparacion tiempodepreparacion reglage "
        "tempsdereglage attrezzaggio tempodiattrezzaggio "
        "preparacao tempodesetup 准备时间 準備時間 段取時間",
    ),
    "due": (
        "due duedate duedates duetime deadline deadlines delivery deliverydate liefertermin termin "
        "entrega fechadeentrega echeance datedelivraison scadenza consegna prazo 交货期 交期 納期",
    ),
    "release": (
        "release releasedate releasedates releasetime releasetimes arrival arrivaltime ready "
        "readytime earlieststart freigabe llegada arrivee rilascio liberacao 到达时间 释放时间",
    ),
    "weight": ("weight weights tardinessweight penalty gewicht peso poids 权重 權重 重み",),
    "product": (
        "product produkt producto produit prodotto produto 产品 產品 製品",
        "part item article artikel sku teil pieza articolo 零件 品番",
    ),
    "after": (
        "after afterorder afterorders predecessor predecessors dependson requires nach "
        "vorgänger despuesde apres dopo depoisde 前置订单",
    ),
    "family": (
        "family setupfamily productfamily setupgroup familie familia famille famiglia 族 产品族",
    ),
    "wait": (
        "wait waittime waitingtime waitafter lag "
        "wartezeit liegezeit espera attente attesa 等待时间",
    ),
    "group": (
        "group groups machinegroup gruppe maschinengruppe grupo groupe gruppo 组 设备组",
        "type machinetype",
    ),
    "calendar": (
        "calendar kalender calendario calendrier 日历",
        "shiftpattern shiftmodel pattern schichtmodell",
        "shift shifts schicht turno equipe 班次",
    ),
    "status": (
        "status state orderstatus jobstatus routingstatus estado statut stato zustand 状态 状態",
    ),
    "priority": ("priority prio urgency prioritat prioridad priorite 优先级 優先度",),
    "customer": ("customer customername client kunde cliente 客户",),
    "started": (
        "started startedat startedon actualstart begun began begonnen gestartet istbeginn",
        "start starttime begin from",
    ),
    "finished": (
        "finished finishedat finishedon actualend actualfinish ended completedat beendet istende",
        "end endtime finish to",
    ),
    "done": (
        "piecesdone pcsdone qtydone quantitydone donepieces doneqty goodpieces goodqty "
        "qtycompleted completedqty quantitycompleted piecescompleted piecesmade produced gutmenge",
    ),
    "remaining": ("remaining remainingtime timeremaining timeleft worktogo restzeit",),
    "count": ("count machinecount numberofmachines",),
    "speed": ("speed",),
    "load": ("loadsize loadcapacity batchcapacity ovencapacity ovensize maxload chargengröße",),
    "state": ("setupfor currentsetup currentfamily setfor gerüstetfür",),
    "needs": ("needs need needed benötigt",),
    "setup needs": ("setupneeds setupneed setupby setupskill",),
    "people": (
        "people person persons operator operators worker workers employee staff who skill skills "
        "requiredskill skillneeded skillrequired mitarbeiter bediener operario operateur 操作员",
    ),
    "tool": ("tool tools tooling fixture fixtures mould mold jig werkzeug herramienta outil 工装",),
    "skills": (
        "skills skill qualification qualifications competences qualifikationen habilidades 技能",
        "role roles trade type group",
    ),
    "transfer": (
        "transfer transferbatch transferbatchsize transferqty transferquantity transferlot "
        "sendahead sendaheadqty sendaheadquantity weitergabemenge",
    ),
    "size": ("size sizeperpiece piecesize ovenshare",),
    "earliest": ("earliest earlieststart notbefore materialdate materialavailable",),
    "date": ("date day datum fecha data 日期",),
    "days": ("days day weekdays weekday tage wochentage dias jours giorni 星期",),
    "from": (
        "from fromfamily fromdate von desde de du da dal 从",
        "start starttime startdate begin beginn inicio debut inizio 开始",
        "date day datum fecha data 日期",
    ),
    "to": (
        "to tofamily todate until till bis nach hasta a au al ate 到",
        "end endtime enddate finish ende fin fine fim 结束",
    ),
}
_ORDER = re.compile(r"order|orde[nm]|ordre|ordine|commande|pedido|注文|[订訂工][单單]|^(ot|of)$")
_IDENTIFIER = re.compile(r"(id|no|nr|num|number|nummer|name|index|idx|code|番号|名)$")
_IDENTIFIER_TOO = re.compile(
    r"^(id|no?|nr|num(ero)?|nom(e|bre)?|cod(e|ice|igo)?)(d[aeiou]l?(la)?)?|(编号|編號|名称|名稱|序号|[号號])$"
)
_UNIT = re.compile(r"(?:in)?(h|hrs?|hours?|m|mins?|minutes?|s|secs?|seconds?|ms|days?|weeks|std)$")
_PIECE = (
    r"(pcs?|pieces?|parts?|units?|items?|ea|each|stk|stuck|st|"
    r"piezas?|unidade?|pezzo|pz|peca|件|个|個)"
)
_PER_PIECE = re.compile(
    rf"(/|\b(per|pro|je|por|par|al|a la)\b) ?{_PIECE}\b|\b(each|unit(aire|"
    r"ario)?|piece)\b|(?<=stuck)(?=zeit)|[单單每]件"
)
_SECONDS: dict[Time, str] = {
    Decimal("0.001"): "ms",
    1: "s sec secs second seconds seg sek 秒",
    60: "m min mins minute minutes minuten minutos minuti 分 分钟 分鐘",
    3600: "h hr hrs hour hours std stunden horas heures ore 小时 小時",
    86400: "d day days tage dias jours giorni 天",
    604800: "weeks",
}
_UNITS = {word: seconds for seconds, words in _SECONDS.items() for word in words.split()}
_ALSO_OTHER_WORDS = ("s", "m", "d", "ms", "std", "ore", "day", "second", "seg")
_TOTAL = re.compile(
    r"\b((sub|sous|grand)?total[es]?|totaux|sum|(zwischen|gesamt)?(summe|ergebnis)|gesamt|somme|"
    r"suma|somma|soma)\b|[合小总總][计計]|汇总|集計|[σ∑]"
)
_OF_TIME = re.compile(
    r"time|zeit|duration|dauer|tiempo|temps|时间|時間|set.?up|change.?over|make.?ready|\b(prep\w*|"
    r"tear.?down|wait\w*|cool\w*|dry\w*|cur(e|ing)|queue\w*|move|transport|transit|travel|lag|"
    r"delay|run|cycle|clean\w*|(un)?load(ing)?|warm.?up|breaks?|lunch)\b"
)
_HARMLESS = re.compile(
    r"[$€£¥]|\b(\w*kosten|\w*preis|costs?|price|value|wages?|revenue|margin|profit|charge|fee|eur|"
    r"usd|gbp|coste|costo|precio|cout|prix|hourly rate|rate per hour|labou?r rate|customer|client|"
    r"drawing|dwg|account|invoice|phone|zip|post.?code|serial|po|ref(erence)?|id|code|"
    r"kg|g|lbs?|mm|cm|kwh?|mass|width|height|diameter|thickness|temp(erature)?)\b|"
    r"\b(no|nr|number)\.?$|成本|价格"
)
_MEASURES = re.compile(
    r"\b(labou?r|material|overhead|scrap|yield|efficiency|energy|rate|amount|budget|score|"
    r"cost|price|value|eur|usd)s?\b|kosten|[%$€£]"
)
_A_QUANTITY = re.compile(r"\b(qty|quantity|pcs|pieces|menge|cantidad|quantite|qte)\b|^per$|数量")


def folded(text: str, longest: int = 100) -> str:
    """Without case, accents and odd widths. Words that are joined as in RunHours come apart."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", text[:longest])
    letters = unicodedata.normalize("NFKD", words.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


_WORDS = {
    role: [set(map(folded, group.split())) for group in groups]
    for role, groups in _SYNONYMS.items()
}


def rank(header: Any, role: str) -> tuple[int, int] | None:
    """How surely a header means a role, lowest first. Units, case and punctuation do not count."""
    if role == "piece" and isinstance(header, str):  # a duration for one of a quantity
        return _rank(header, "duration") if is_per_piece(header) else None
    if role == "name" and isinstance(header, str):  # of a person or a tool
        is_plain = folded(header).strip() in ("name", "full name", "nom", "nombre", "姓名")
        is_a_kind = (_rank(header, "people") or _rank(header, "tool")) and not rank(
            header, "skills"
        )
        return (0, 0) if is_plain else (1, 0) if is_a_kind else None
    if role == "transfer" and isinstance(header, str) and unit_of(header, is_time=True):
        return None  # which is a time for transport
    if isinstance(header, str) and role in ("duration", "setup", "wait") and is_harmless(header):
        return None  # such as "Length (mm)" or "Setup ($)"
    return _rank(header, role) if isinstance(header, str) and role in _WORDS else None


@lru_cache(maxsize=10_000)
def _rank(header: str, role: str) -> tuple[int, int] | None:
    plain = re.sub(r"\(.*?\)|\[.*?\]", "", folded(header))
    text, names = (
        re.sub(r"\W", "", plain),
        role in ("job", "step", "machine", "product", "calendar", "people", "tool"),
    )
    stems = [text, (_IDENTIFIER if names else _UNIT).sub("", text)]
    loose = _IDENTIFIER_TOO.sub("", text) if names else re.sub(r"\W", "", _PER_PIECE.sub("", plain))
    for penalty, tried in ((0, stems), (10, [loose, loose if names else _UNIT.sub("", loose)])):
        for group, words in enumerate(_WORDS[role]):
            if words.intersection(tried):
                return group + penalty, tried[0] not in words
    return (
        (20, 0)
        if role == "duration" and _PER_PIECE.search(plain) and unit_of(header, True)
        else None
    )


def names_an_order(header: str) -> bool:
    """As against a part or a product."""
    return bool(_ORDER.search(folded(header)))


@lru_cache(maxsize=10_000)
def is_per_piece(header: str) -> bool:
    return bool(_PER_PIECE.search(folded(header)))


def is_a_rate(header: str) -> bool:
    """Such as pieces an hour, or minutes for 100 pieces."""
    return bool(re.search(rf"\b{_PIECE} ?(/|per) ?(h|min|s)|(/|\bper) ?\d", folded(header)))


def is_total(cell: Any) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.search(folded(cell)))


@lru_cache(maxsize=10_000)
def is_harmless(header: str) -> bool:
    """Whether it names money, a reference or a physical measure, which no plan depends on."""
    return bool(_HARMLESS.search(folded(header)))


def is_no_machine(header: str) -> bool:
    """Whether a column of numbers under it measures something, as a cost does."""
    return bool(_MEASURES.search(folded(header)))


def is_a_mass(header: str) -> bool:
    return bool(
        re.search(r"\b(kgs?|g|t|lbs?|oz|ton\w*|gram\w*|kilo\w*|net|gross)\b", folded(header))
    )


def sounds_like_a_time(header: str) -> bool:
    return bool(_OF_TIME.search(folded(header)) or unit_of(header)) and not is_harmless(header)


def mentions_a_quantity(header: str) -> bool:
    return bool(_A_QUANTITY.search(folded(header)))


def is_quantity_to_make(header: str) -> bool:
    rest = set(re.findall(r"\w+", _A_QUANTITY.sub("", folded(header))))
    words = "order ordered required req planned plan to make produce job lot batch total of no"
    return mentions_a_quantity(header) and bool(rest) and rest <= set(words.split())


def unit_of(header: str, is_time: bool = False) -> Time | None:
    """The seconds in the unit that it names. A word such as "m" counts only if it `is_time`."""
    words = re.findall(r"\w+", text := folded(header))
    found = [word for word in words if word in _UNITS and word not in _ALSO_OTHER_WORDS]
    if is_time and not found:
        joined = _UNIT.search("".join(words))  # as in RUNHOURS
        is_joined = (
            joined
            and joined[1][1:]
            and any(_UNIT.sub("", "".join(words)) in g for r in _WORDS.values() for g in r)
        )
        found = [joined[1]] if joined and is_joined else [w for w in words if w in _UNITS]
        found = [word for word in found if word != "std" or not text.startswith("std")]
    return _UNITS[found[0]] if found else None


def is_a_unit_of_time(cell: Any) -> bool:
    """Letters such as M and S are not taken for one, since they may as well be sizes."""
    word = cell.rstrip(".") if isinstance(cell, str) else ""
    return folded(word) in _UNITS and word not in ("S", "M", "D", "m", "d")


def with_its_unit(cell: Any) -> tuple[str, Time] | None:
    """Split a cell such as "1.5 h" into its number and the seconds in its unit."""
    found = isinstance(cell, str) and re.fullmatch(r"([\d.,]+) ?([^\W\d]+)\.?", cell)
    unit = found and found[2].lower() not in _ALSO_OTHER_WORDS[1:4] and _UNITS.get(found[2].lower())
    return (found[1], unit) if found and unit else None
