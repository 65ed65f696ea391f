"""Titles as ERP systems and papers write them, mostly in English, German and Chinese. All match folded text."""

import re

_NUMBER = r"(id|ids|no|nr|num|number|code|name|key|ref|index|idx|nummer|s|号|编号|编码|代码|名称|名|序号)?"
_PLANNED = (
    r"(std|standard|planned|plan|est|estimated|expected|nominal|avg|average|mean|base|target|required|total|net|unit"
    r"|piece|op|operation|process|task|step|job|machine|soll|gesamt|标准|计划|额定|定额|单件|单位|预计|理论|机器|设备|总){0,3}"
)
_SPAN = r"(times?|duration|dur|hours|hrs|minutes|mins|seconds|secs)"
_CHOICE = (
    r"(eligible|usable|allowed|alternative|alternate|alt|possible|candidate|available|capable|compatible|qualified"
    r"|optional|assigned|required|primary|preferred|backup|secondary|可选|可用|候选|备选|所需|使用|可加工|可选加工|加工)?"
)

JOB = re.compile(
    r"(?!pos$)((sales|customer|prod|production|mfg|work|shop|planned)?order|so|mo|wo|po|job|demand(?=id|no)|aufnr"
    rf"|(fertigungs|produktions|kunden)?auftrags?|fa|(生产|制造|销售)?(订单|工单|任务单?)|制令单?|trabajo|pedido){_NUMBER}"
)
PART = re.compile(
    rf"(part|product|prod|item|model|article|component|assembly(?=id|no|number)|artikel|teile?|produkt|bauteil|sach|matnr|pn|品|料"
    rf"|型号|产品型号|产品|零件|零部件|部件|物料|机型){_NUMBER}|material(id|no|nr|number|nummer|code)|(part|product|job)type"
    r"|variant(id|no|code)|produit|producto|produto|pieza|peça|pièce"
)
MACHINE = re.compile(
    rf"{_CHOICE}(machine|mach|mc|resource|res|workcent(er|re)|workstation|station|equipment|equip|workctr|wkctr|wrkctr"
    r"|processor|(production)?line|arbeitsplatz|arbeitsplätze|arbpl|ressourcen?|anlage|maschinen?"
    r"|m[aá]quina|poste(de)?(charge|travail)"
    r"|机器|设备|机床|资源|机台|工作中心|工作站|产线)"
    rf"s?(type|group|list|set|options|sequence|seq|order|required|used|gruppe|folge|集|集合|列表|组|类型|顺序)?{_NUMBER}"
)
TIME = re.compile(
    rf"{_PLANNED}(processing|proc|machining|run|running|cycle|work|working|production|prod|operating|service"
    rf"|exec|execution|manufacturing)?{_SPAN}(required|needed|taken|list)?|{_PLANNED}(run|cycle|takt)|pt|ct|pij|ptime"
    rf"|tiempo|tempo|temps|dur[eé]e|duraci[oó]n|dura[cç][aã]o"
    rf"|piecesper|smv|te|zeit|{_PLANNED}(stück|stueck|einzel|bearbeitungs|maschinen|fertigungs|lauf|takt|zyklus"
    rf"|vorgabe|prozess)(zeit|dauer)(en)?|{_PLANNED}(加工|生产|作业|工序|处理|运行|操作)?(时间|工时|时长|用时|耗时|节拍)"
)
SETUP = re.compile(
    rf"{_PLANNED}(setup|changeover|prep|preparation){_SPAN}?|{_PLANNED}(rüst|ruest|einricht)(zeit|dauer)"
    rf"|{_PLANNED}(准备|准结|调机|换线|换型|换模|设置)(时间|工时|时长|耗时|用时)"
)
QUANTITY = re.compile(
    r"(order|ordered|job|planned|plan|required|req|open|production|prod|wo|demand|total|target)?(qty|quantity|units)"
    r"(ordered|required|planned|tomake)?|demand|(auftrags|soll|plan|bestell|vorgangs)?menge|stückzahl|anzahl"
    r"|(计划|生产|需求|订购|订货|工单|投产|加工)?(数量|件数)|需求量|订单量|产量"
)
DUE = re.compile(
    r"(job|order|customer|op|operation)?(due|deadline|promised?|needed|need|finishby|completeby|dd)(date|time|day|by|at"
    r"|on|datetime){0,2}|(requested|required|req|promised|planned)?(delivery|ship|required|requested)(date|by)"
    r"|fälligkeit(sdatum|stermin)?|fällig(am)?|(end|liefer|wunsch|fertigstellungs|kunden)?termin|lieferdatum|eckende"
    r"|(需求|要求完成|要求完工|最晚完工|最晚完成|订单交货|计划交货|计划交付)(日期|时间|期)|交付期|工期"
)
RELEASE = re.compile(
    r"(job|order|material)?(release|ready|arrival|available|earliest(start)?)(date|time|day|at|on|datetime)"
    r"|notbefore|freigabe(datum|termin)?|frühesterstart|(最早开工|最早开始|可开工|到料|物料到达)(日期|时间)"
)
STEP = re.compile(
    r"(op|oper|opr|operation|process|proc|routing|route|task|step|stage|activity)?"
    r"(seq|sequence|order|position|pos)(no|nr|num|number|id)?"
    r"|(routing|route|process|work)step"
    r"|(op|oper|opr|operation|process|proc|task|step|stage|activity|vorgangs?|vornr|avo|afo|arbeitsgang|arbeitsfolge"
    r"|arbeitsschritt|schritt|ag)(id|no|nr|num|number|index|idx|nummer|code)?"
    r"|op[eé]ra(tion|ci[oó]n|[cç][aã]o)|etapa|étape|reihenfolge|folge|(工序|工步|工艺|加工|步骤)(序号|顺序号?|次序|号|编号|id)|序号"
)
STEP_NAME = re.compile(
    r"(op|operation|process|task|step|stage|activity)(name|desc|description|text|type|code)?|description|desc|action|tätigkeit|作业内容|加工内容"
    r"|(vorgangs|arbeitsgang|kurz)?(bezeichnung|beschreibung|text)|vorgang|arbeitsgang|工序(名称|名|描述|内容)?|工艺(名称)?"
)
ROUTE = re.compile(r"rout(e|ing)|sequence|path|flow|steps|operations|plan|folge|路线|路径|顺序|流程")
COST = re.compile(
    r"((machine|hourly|operating){0,2}(cost|rate)(per(hour|hr|h)?)?|(maschinen)?stundensatz|kosten)"
    r"(eur|usd|gbp|chf|inr|cny|rmb|jpy|cad|aud|brl|mxn|pln|sek)?"
)
POWER = re.compile(r"leistung|powerconsumption|(run|running|operating)power")
