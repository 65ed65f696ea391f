"""Words that hint at what a sheet, column or value is. They are searched for in folded text."""

import re

_PEOPLE = (
    r"operator|worker|labou?r|employee|crew|staff|personnel|person|technician|skill|human|manpower"
    r"|werker|bediener|mitarbeiter|personal|人员|工人|操作员|操作工|员工|人数|人工|班组|技能"
)
_TOOLS = r"tool|fixture|jig|mou?ld|^dies?(id|no)?$|pallet|werkzeug|vorrichtung|刀具|夹具|模具|工装"
PEOPLE = re.compile(_PEOPLE)
NO_MACHINE = re.compile(f"{_PEOPLE}|{_TOOLS}")
LINKS = re.compile(
    r"predecess|successor|preced|prerequis|depend|^pred$|^prev|^next|parent|vorgänger|nachfolger|紧前|紧后|前置|前序|后续"
)
SCALES = re.compile(
    r"efficiency|oee|scrap|yield|overlap|speed|factor|base(qty|quantity)|basismenge|cavit|percycle|ausschuss"
    r"|nutzungsgrad|效率|良率|合格率|废品率|速度|系数"
)
CAPACITY = re.compile(r"capacity|parallel|units$|instances|^number|^noof|kapazität|产能|容量")
CALENDAR = re.compile(
    r"shift|calendar|availab|hoursper|workinghours|holiday|maintenance|schicht|kalender|wartung|班次|日历|可用|维护|检修"
)
PROGRESS = re.compile(
    r"(qty|quantity|pieces|percent)(done|complete|finished)|(done|completed?|finished|remaining)(qty|quantity|pieces)|progress|已完成|完成数|剩余|gutmenge"
    r"|r(ü|ue)ckmeld"
)
DAY = re.compile(r"^(date|day|days|weekday|tag|datum|wochentag|日期|星期)$")
STATUS = re.compile(r"status|state|状态")
FINISHED = re.compile(
    r"(done|completed?|finished|closed|cancell?ed|shipped|onhold|hold|teco|erledigt|fertig|abgeschlossen|storniert|已?完成|已?完工|已?关闭|已?取消)$"
)
OUT_OF_USE = re.compile(
    r"(down|broken|inactive|offline|retired|unavailable|outofservice|maintenance|defekt|停用|故障|维修|停机)$"
)
FAMILY = re.compile(r"family|familie|colou?r|farbe|族|颜色")
QUANTITY = re.compile(r"qty|quantity|(lot|batch)size|menge|数量")
MATERIAL = re.compile(r"material|component|物料|材料")
RATE = re.compile(r"rate|cadence|throughput|output")
MACHINE_COUNT = re.compile(
    r"(number|no|num|n|nb|parallel)(of)?machines|machines?(count|qty|quantity)|台数|设备数|机器数"
)
VERSION = re.compile(r"(instance|scenario|problem|dataset|(routing|route)?(version|revision))(id|no|name)?$|算例|版本")
DATES = {
    "due": re.compile(r"^due|due$|deadline|deliver|promis|^target(date|day|time)?$|termin$|交货|交期|截止"),
    "release": re.compile(r"release|arriv|earliest|startafter|释放|到达|最早"),
}
NO_REAL_MACHINE = re.compile(
    r"^(any|all|none|na|tbd|无|任意)?$|outsourc|subcontract|^external|^outside|fremd|外协|委外"
)
TIMED = re.compile(r"time|duration|hours|minutes|setup|zeit|dauer|tiempo|^temp[os]$|durée|时间|工时|时长|耗时|用时")
OUTCOME = re.compile(
    r"start|^end|end(time|date)|finish|complet|total|sum|actual|date|lead|flow|slack|tard|late|creat|updat|stamp|cost"
    r"|rate|price|^ist|gesamt|beginn|ende|开始|结束|完成|完工|实际|总|合计|创建|更新|下单"
)
"""Times that record or add up what happened, and are no input."""

REMARK = re.compile(r"note|remark|comment|description|customer|bemerkung|备注|说明|客户")
JOB_LIKE = re.compile(r"^(j|job|p|part|product|item|order|wo|auftrag|teil|工件|产品|零件|订单|作业|任务)(\d+|[a-z])$")
STEP_LIKE = re.compile(r"(o|op|operation|step|task|schritt|ag|avo|工序|第|步骤)\d+(道?工序|步)?$")
MACHINE_LIKE = re.compile(
    r"^(m|mc|wc|ws|r)\d+$|machine|station|stage|maschine|m[aá]quina|saw|lathe|turn|mill|drill|grind|press|cut|bend|weld"
    r"|paint|coat"
    r"|wash|oven|furnace|cnc|vmc|laser|punch|polish|assembl|inspect|pack|säge|fräs|dreh|bohr|schleif|montage|机|床|设备|炉"
)
CHOICE = re.compile(
    r"eligible|usable|allowed|alternat|possible|candidate|available|capable|compatible|option|可选|可用|候选|备选"
)
"""In a title: its list is of alternatives."""

ORDER_SHEET = re.compile(
    r"order|job|demand|due|deadline|release|arrival|priorit|weight|quantit|auftr|termin|订单|工单|交货|交期|需求|释放|优先"
)
SETUP_SHEET = re.compile(r"setup|changeover|rüst|ruest|准备|换型|换模")
UNMODELLED_SHEET = re.compile(
    rf"{_PEOPLE}|{_TOOLS}|{CALENDAR.pattern}|{SETUP_SHEET.pattern}|^bom|billofmat|preced|depend|distance|stückliste|距离|物料清单"
)
NO_TIMES_SHEET = re.compile(f"{UNMODELLED_SHEET.pattern}|energy|power|cost|price|能耗|功率|成本")
ASIDE_SHEET = re.compile(
    r"^old|old$|^last|previous|backup|copy|archive|result|solution|output|schedule$|gantt|summary|report|note|readme"
    r"|legend|instruction|help|cover|ergebnis|结果|说明|备份|甘特"
)
"""Sheets that are no input."""
DISTANCE = re.compile(r"distance|entfernung|strecke|距离|metres?|meters?")
MASS = re.compile(r"(?<![a-z])(k?g|kgs|lbs?|t|oz|tons?|net|gross)(?![a-z])|克|吨|公斤")
MEASURES = re.compile("length|width|height|volume|diameter|thickness")
