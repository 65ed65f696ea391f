"""What a file can leave open. Each question is answered by a setting, and worded for a planner."""

from cellfront.files.cell_in.parsing.findings import Question

IGNORE = "ignore"

START = Question("start", "When does the plan start?")
LOT = Question("lot", "How many pieces travel together?")
DATE_ORDER = Question(
    "date_order", "What does 03/04/2026 mean?", {"dmy": "3 April (day first)", "mdy": "4 March (month first)"}
)
DECIMAL_MARK = Question(
    "decimal_mark",
    "Which sign is the decimal mark?",
    {"comma": "the comma, so 1,250 is 1.25", "point": "the point, so 1.250 is 1.25"},
)
TIME_PER = Question(
    "time_per",
    "Is a time for one piece or for the whole order?",
    {"order": "each time is for the whole order", "piece": "each time is for one piece"},
)
PRIORITY = Question(
    "priority",
    "Which priorities are the urgent ones?",
    {
        IGNORE: "all orders count alike",
        "lowest": "the lowest number or first letter is the most urgent",
        "highest": "the highest is the most urgent",
    },
)
STEP_DATES = Question(
    "step_dates",
    "The steps of one job have different dates. Which one holds for the job?",
    {"widest": "the latest due date and the earliest release", "narrowest": "the earliest due date and latest release"},
)
CHANGEOVER_NAMES = Question(
    "changeover_names",
    "The changeovers name families that no operation has. Go on?",
    {IGNORE: "those changeovers never happen"},
)

CHOICES = {question.setting: question for question in (TIME_PER, PRIORITY, STEP_DATES, CHANGEOVER_NAMES)}
"""The questions whose settings do nothing but answer them."""
