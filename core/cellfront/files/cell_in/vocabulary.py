"""What shops call the tables, their columns, the settings and their values. The surest name comes first."""

from cellfront.files.cell_in import hints, spellings
from cellfront.files.cell_in.parsing.header import Shape
from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.parsing.titles import words


def _labelled(nouns: str) -> tuple[str, ...]:
    """Each noun alone, then as in "machine no" and "机器编号"."""
    tails = {
        True: ("", "id", "no", "nr", "number", "code", "name", "s"),
        False: ("", "号", "编号", "编码", "代码", "名称", "名"),
    }
    return tuple(noun + tail for noun in words(nouns) for tail in tails[noun.isascii()])


TABLE_NAMES = {
    "operations": words(
        "operations, operation, ops, routing, routings, routes, route, steps, process plan, "
        "工序, 工艺, 工艺路线, 工艺流程, 加工工序, 加工时间, "
        "arbeitsplan, arbeitspläne, arbeitsgänge, vorgänge"
    ),
    "jobs": words(
        "jobs, job, orders, order, work orders, work order, production orders, due dates, "
        "工件, 订单, 工单, 生产订单, 任务, 作业, 交货期, "
        "aufträge, auftrag, fertigungsaufträge, sales orders, demand"
    ),
    "machines": words(
        "machines, machine, work centers, work center, work centres, work centre, equipment, "
        "机器, 设备, 机床, 工作中心, maschinen, arbeitsplätze"
    ),
    "robots": words("robots, robot, agvs, agv, vehicles, 机器人, 机械手, 搬运机器人, 小车"),
    "travel": words(
        "travel, travel times, travel time, transport, transport times, transport time, loaded travel, "
        "运输, 运输时间, 搬运, 搬运时间, 行程时间, 移动时间, 负载运输时间, transportzeiten, fahrzeiten"
    ),
    "empty_travel": words(
        "empty travel, empty travel times, empty travel time, travel empty, empty trips, "
        "空载, 空载时间, 空载运输, 空载运输时间, 空载搬运时间, 空载行程"
    ),
    "unavailable": words(
        "unavailable, unavailability, downtime, downtimes, breaks, 停机, 停机时间, 不可用, 不可用时间"
    ),
    "changeovers": words(
        "changeovers, changeover, changeover times, changeover time, setup matrix, sequence dependent setups, "
        "换型, 换型时间, 换线时间, 换模时间, 切换时间, rüstmatrix, umrüstzeiten"
    ),
    "tariff": words("tariff, tariffs, energy prices, electricity prices, 电价, 分时电价"),
    "settings": words("settings, setting, parameters, options, config, 设置, 参数, 配置"),
}

_JOB = _labelled(
    "job, work order, order, wo, production order, shop order, manufacturing order, "
    "工单, 订单, 生产订单, 作业, 任务, 工件, workpiece, lot, batch, auftrag"
)
PART = _labelled("part, product, item, article, sku, 零件, 产品, 物料, 工件, workpiece, 图")
_MACHINE = _labelled(
    "machine, work center, work centre, workstation, wc, equipment, resource, "
    "机器, 设备, 机床, 加工机器, 加工设备, 工作中心, 工位, 機器, maschine"
)
_ROBOT = _labelled("robot, agv, vehicle, 机器人, 机械手, 小车")
_STEP = (
    *words("step, step no, step number, op no, op number, operation no, operation number, op seq"),
    *words("operation sequence, sequence, seq, seq no, 工序号, 工序编号, 工序序号, 工序顺序, 顺序"),
    *_labelled("operation, op, step, 工序, 步骤, 工步"),
)
_TIME = words(
    "time, processing time, process time, duration, operation time, op time, machining time, run time, "
    "cycle time, proc time, processing, 加工时间, 加工时长, 工时, 加工工时, 标准工时, 工序时间, 时间, 时长, "
    "用时, 耗时, 加工時間, dauer, minutes, hours, seconds"
)
_DUE = words(
    "due, due date, due time, due by, due at, date due, deadline, delivery date, required date, "
    "交货期, 交期, 交货日期, 交货时间, 交付日期, 交付时间, 截止日期, 截止时间, 交貨期, liefertermin"
)
_RELEASE = words(
    "release, release date, release time, released, ready, ready time, ready date, earliest start, "
    "available from, arrival, arrival time, 释放时间, 释放日期, 投放时间, 投放日期, 下达时间, 下达日期, "
    "到达时间, 就绪时间, 最早开始时间, 最早开工时间"
)
QUANTITY = words("quantity, qty, order quantity, order qty, pieces, pcs, count, 数量, 件数, 订单数量, 批量")
_LOT = words("lot size, lot, batch size, transfer batch, transfer lot, losgröße, losgroesse, 批量, 批次大小")
_SETUP = words(
    "setup, setup time, setup duration, changeover, changeover time, preparation time, prep time, "
    "准备时间, 准备工时, 准结时间, 调整时间, 换型时间, 换模时间, 装夹时间, rüstzeit, ruestzeit, rüsten, tr"
)
_WAIT = words("wait, wait time, wait after, cooling time, drying time, curing time, 冷却时间, 干燥时间, liegezeit")
_FAMILY = words("family, setup family, setup group, 换型族, 换型组, rüstfamilie, rüstgruppe")
_WEIGHT = words("weight, tardiness weight, job weight, order weight, priority weight, 权重, gewichtung")
_PRIORITY = words("priority, prio, priority level, job priority, order priority, urgency, 优先级, priorität")
_COUNT = words("count, number of machines, machine count, no of machines, copies, quantity, qty, 台数, 数量, anzahl")
_NAME = words("name, id, 名称, 编号")
_IDLE = words("idle kw, idle, idle power, standby power, standby, 待机功率, 空闲功率, 闲置功率")
_FROM = words("from, start, begin, start time, 开始, 开始时间, 起始时间, 从, von")
_REPEAT = words("repeat, repeats, recurrence, 重复")

_OF_ORDERS = {
    "job": spellings.JOB,
    "part": spellings.PART,
    "quantity": spellings.QUANTITY,
    "due": spellings.DUE,
    "release": spellings.RELEASE,
}

SHAPES = {
    "operations": Shape(
        {
            "job": _JOB,
            "part": PART,
            "step": _STEP,
            "machine": _MACHINE,
            "time": _TIME,
            "due": _DUE,
            "release": _RELEASE,
            "quantity": QUANTITY,
            "setup": _SETUP,
            "setup_by_machine": words("setup by machine"),
            "family": _FAMILY,
            "wait": _WAIT,
            "pinned": words("pinned, pinned at, pinned start, fixed start, 固定开始时间"),
            "label": words("label, step label"),
            "lot": tuple(word for word in _LOT if word != "lot"),
            "weight": _WEIGHT,
            "priority": _PRIORITY,
            "after": words("after, after job, after order"),
            "alternative": words(
                "alternative machine, alternative machines, alternate machine, alt machine, "
                "alt work center, alternate work center, ausweichmaschine, 备选设备, 替代设备"
            ),
            "alternative_time": words("alternative time, alternate time, alt time"),
        },
        required=(("job", "part"), ("machine",), ("time",)),
        patterns={"machine": spellings.MACHINE, "setup": spellings.SETUP, **_OF_ORDERS, "time": spellings.TIME},
    ),
    "jobs": Shape(
        {
            # A lot names the job only where nothing else does.
            "job": (*(word for word in _JOB if word != "lot"), *_NAME, "lot"),
            "part": PART,
            "quantity": QUANTITY,
            "due": _DUE,
            "release": _RELEASE,
            "lot": _LOT,
            "weight": _WEIGHT,
            "priority": _PRIORITY,
            "after": words("after, after job, after order, predecessor, predecessors, depends on, 前置订单, vorgänger"),
            "family": _FAMILY,
        },
        required=(("job", "part"),),
        patterns=_OF_ORDERS,
    ),
    "machines": Shape(
        {
            "machine": _MACHINE + _NAME,
            "power_kw": words(
                "power kw, power, busy power, working power, processing power, rated power, kw, "
                "功率, 加工功率, 额定功率, 运行功率"
            ),
            "idle_kw": _IDLE + words("空载功率, 空转功率"),
            "cost_per_hour": words(
                "cost per hour, cost/h, cost/hr, cost/hour, hourly cost, hourly rate, rate per hour, rate, cost, "
                "每小时成本, 小时成本, 小时费率, 每小时费用, 费率, 加工成本, 成本"
            ),
            "buffer": words("buffer, buffer size, buffer places, buffer capacity, 缓存, 缓冲区, 缓存容量, puffer"),
            "family": _FAMILY + words("set up for, initial family"),
            "count": _COUNT,
        },
        required=(("machine",),),
        patterns={"machine": spellings.MACHINE, "cost_per_hour": spellings.COST, "power_kw": spellings.POWER},
    ),
    "robots": Shape(
        {
            "robot": _ROBOT + _NAME,
            "loaded_kw": words("loaded kw, loaded, loaded power, carrying power, 负载功率, 载货功率, 搬运功率"),
            "empty_kw": words("empty kw, empty, empty power, unloaded power, 空载功率"),
            "idle_kw": _IDLE,
            "dual_gripper": words("dual gripper, double gripper, 双夹爪, 双爪, doppelgreifer"),
            "count": _COUNT,
        },
        required=(("robot",),),
    ),
    "travel": Shape(
        {
            "from": words("from, origin, source, 起点, 从, 出发地, 起始位置, von"),
            "to": words("to, destination, target, 终点, 到, 至, 目的地, 目标位置, nach"),
            "time": words("time, travel time, transport time, 运输时间, 搬运时间, 空载时间") + _TIME,
        },
        required=(("from",), ("to",), ("time",)),
        patterns={"time": hints.DISTANCE},
    ),
    "unavailable": Shape(
        {
            "resource": words("resource, 资源") + _MACHINE + _ROBOT + _NAME,
            "from": _FROM,
            "to": words("to, until, end, end time, 结束, 结束时间, 到, 至, bis"),
            "repeat": _REPEAT,
            "off": words("off, switched off, power off, 关机, 断电"),
            "pause": words("pause, pauses, work pauses, resumable, 暂停, 可中断"),
            "day": words("day, days, date, weekday, tag, datum, wochentag, 日期, 星期"),
        },
        required=(("resource",), ("from",), ("to",)),
    ),
    "changeovers": Shape(
        {
            "from": words("from, from family, from part, from product, from job, previous, before, 从, 前, von"),
            "to": words("to, to family, to part, to product, to job, next, after, 到, 至, 后, nach"),
            "time": words("time") + _SETUP + _TIME,
            "machine": _MACHINE,
        },
        required=(("from",), ("to",), ("time",)),
    ),
    "tariff": Shape(
        {"from": _FROM, "price": words("price, energy price, price per kwh, rate, 电价, 价格, 单价")},
        required=(("from",), ("price",)),
    ),
    "settings": Shape(
        {
            "setting": words("setting, settings, key, parameter, option, name, 设置, 设置项, 参数, 项目, 名称"),
            "value": words("value, 值, 数值, 取值, 参数值, 设置值"),
        },
        required=(("setting",), ("value",)),
    ),
}
SHAPES["empty_travel"] = SHAPES["travel"]
MATRICES = ("travel", "empty_travel", "changeovers")
"""The tables that may have names on both edges."""
HEADER_WORDS = {word for shape in SHAPES.values() for known in shape.columns.values() for word in known}

SETTING_NAMES = {
    "format": words("format"),
    "name": words("name, cell, cell name, 名称"),
    "time_unit": words("time unit, time units, unit, 时间单位, 单位"),
    "start": words("start, start time, start date, 开始, 开始时间, 开始日期, 起始时间"),
    "station": words("station, load station, load/unload station, 装卸站, 上下料站"),
    "energy_price": words("energy price, electricity price, price per kwh, 电价, 能源价格"),
    "tariff_repeat": words("tariff repeat, 电价重复"),
    "last_carry": words("last carry, rules.last_carry, 最后搬运"),
    "idle": words("idle, rules.idle, idle rule, 空闲规则"),
    "parking": words("parking, rules.parking, parking places"),
    "lot": _LOT,
    "speed": words("speed, robot speed, 速度"),
    "instance": words("instance"),
    "default_families": words("default families"),
    "date_order": words("date order, date format, 日期格式"),
    "decimal_mark": words("decimal mark, decimal, decimal separator, 小数点"),
}
STATION_NAMES = words("M0, station, LU, load/unload, load station, depot, IO, 装卸站, 上下料站, 仓库")
NOTHING = ("", "-", "--", "–", "—", "/", "n/a", "na", "n.a.", "none", "null", "无")
ALL = words("all, whole order, 全部, 所有, 整批, alle")
ALL_MACHINES = words("all machines, 所有设备, 全部设备, alle maschinen")
UNLIMITED = ("unlimited", "no limit", "inf", "infinite", "∞", "无限", "不限", "unbegrenzt")
URGENCY = {
    word: rank
    for rank, level in enumerate(
        (
            "low, 低, niedrig",
            "normal, medium, standard, 中, 普通, mittel",
            "high, 高, hoch",
            "urgent, rush, critical, 紧急",
        )
    )
    for word in words(level)
}

YES_NO = {
    **dict.fromkeys(words("true, yes, y, 1, x, on, wahr, ja, vrai, 是"), True),
    **dict.fromkeys(words("false, no, n, 0, falsch, nein, faux, 否"), False),
}
REPEATS = {
    **dict.fromkeys(words("daily, day, every day, 每天, 每日"), "daily"),
    **dict.fromkeys(words("weekly, week, every week, 每周"), "weekly"),
    **dict.fromkeys(words("once, no, never, 一次, 否")),
}


def route_column(table: Table) -> str:
    """The column that says whose route, or which order, a row is."""
    return "job" if "job" in table else "part"
