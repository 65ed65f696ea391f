"""One set of uploaded files: what the user has answered, and what reading them gave."""

from dataclasses import dataclass, field

from cellfront.errors import InputError
from cellfront.files.cell_in import questions
from cellfront.files.cell_in.remembered import Remembered, lasting_choices
from cellfront.files.reading import Choices, Preview, Question, Reading, TableError, preview_files, read_files
from cellfront.history import History

_OTHERS = (questions.START, questions.LOT, questions.SPEED, questions.DATE_ORDER, questions.DECIMAL_MARK)
_KNOWN = questions.CHOICES | {question.setting: question for question in _OTHERS}


@dataclass
class Upload:
    identity: str
    files: dict[str, bytes]
    settings: dict[str, str] = field(default_factory=dict)
    answered: dict[str, tuple[Question, str]] = field(default_factory=dict)
    """They stay on the page, so that an answer can be changed."""
    outcome: Reading | InputError = field(default_factory=InputError)
    previews: list[Preview] = field(default_factory=list)
    recalled: bool = False
    kept: bool = False
    _read_with: str = ""
    _earlier: Choices | None = None
    _round: int = 0

    def key(self, *parts: object) -> str:
        return repr(("upload", self.identity, self._round, *parts))

    @property
    def open_questions(self) -> list[Question]:
        outcome = self.outcome
        asked = (
            outcome.doubts if isinstance(outcome, Reading) else outcome.asked if isinstance(outcome, TableError) else ()
        )
        return [question for question in asked if question.setting not in self.answered]

    @property
    def settled(self) -> Reading | None:
        return self.outcome if isinstance(self.outcome, Reading) and not self.outcome.doubts else None

    @property
    def lasting(self) -> Choices:
        lasting = lasting_choices(self.settings, self.previews)
        earlier = self._earlier.headers if self._earlier else {}
        headers = {name: titles for name, titles in earlier.items() if f"sheet.{name}" in self.settings}
        return Choices(settings=lasting.settings, headers={**headers, **lasting.headers})

    def answer(self, question: Question, answer: str) -> None:
        """A blank answer takes the earlier one back."""
        if question.setting in self.answered:
            for name in question.settings(self.answered.pop(question.setting)[1]):
                self.settings.pop(name, None)
        if answer:
            self.answered[question.setting] = question, answer
            self.settings |= question.settings(answer)

    def set(self, setting: str, value: str | None) -> None:
        """By hand, which replaces any answer about the same column or sheet."""
        for question, answer in list(self.answered.values()):
            if setting in question.settings(answer):
                self.answer(question, "")
        if value:
            self.answer(_as_question(setting, value), value)

    def forget(self) -> None:
        self.settings, self.answered, self.recalled, self._round = {}, {}, False, self._round + 1
        Remembered(History().home, self.previews).keep(Choices())

    def read(self, encoding: str) -> None:
        if self._earlier is None:
            self.previews = preview_files(self.files, encoding=encoding)
            self._recall()
        choices = Choices(settings=self.settings, headers=self._earlier.headers if self._earlier else {})
        if self._read_with == (read_with := repr((encoding, choices))):
            return
        try:
            self.outcome = read_files(self.files, encoding=encoding, choices=choices)
        except InputError as error:
            self.outcome = error
        if self._read_with or self.settings:
            self.previews = preview_files(self.files, encoding=encoding, choices=choices)
        self._read_with = read_with
        self.kept = bool(self.settled and self.settings) and Remembered(History().home, self.previews).keep(
            self.lasting
        )

    def _recall(self) -> None:
        self._earlier = Remembered(History().home, self.previews).recall()
        self.recalled = bool(self._earlier.settings)
        for name, value in self._earlier.settings.items():
            self.set(name, value)


def _as_question(setting: str, value: str) -> Question:
    """For an answer whose question was not asked this time."""
    kind, _, name = setting.partition(".")
    meaning = "it is ignored" if value == questions.IGNORE else f"it is {value!r}"
    what = f"{name!r}" if kind in ("sheet", "unit") else f"the column {name!r} of the {kind}" if name else f"the {kind}"
    return _KNOWN.get(setting) or Question(setting, f"What is {what}?", {value: meaning})
