import pytest

from cellfront.errors import InputError
from cellfront.files.text import decode


def line(name):
    return f"job,machine,time\nJ1,{name},10\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_guess(encoding):
    notes = []
    assert decode(line("Fräse 车床").encode(encoding), None, notes) == line("Fräse 车床")
    assert notes == []


@pytest.mark.parametrize(
    "name",
    ["Fräse", "Säge", "Größe", "Öfen", "FRÄSE", "Ébavurage", "Perçage", "Estação", "ESTAÇÃO", "Tür 2", "Prüfgerät",
     "Fraiseuse à métaux", "Ofen 200°C", "Ø20 Bohrer", "Añadir", "Küßnacht", "Lathe – big", "CNC-Fräse", "Maß"],
)  # fmt: skip
def test_western_names_are_windows_1252(name):
    notes = []
    assert decode(line(name).encode("cp1252"), None, notes) == line(name)
    assert notes[0].startswith("read as Windows-1252")


@pytest.mark.parametrize(
    "name",
    [
        "车床",
        "铣床1",
        "轴",
        "A线",
        "CNC加工中心",
        "1号机",
        "齿轮A",
        "磨床",
        "镗",
        "機器",
        "模1",
        "支",
        "CNC站A",
        "订单（急）",
        "铣1",
    ],
)
def test_chinese_names_are_gbk(name):
    notes = []
    assert decode(line(name).encode("gbk"), None, notes) == line(name)
    assert notes[0].startswith("read as GBK")


def test_the_note_names_the_rival_and_the_override_wins():
    data, notes = line("Fräse").encode("cp1252"), []
    decode(data, None, notes)
    assert "GBK fits too" in notes[0] and "'Fräse'" in notes[0] and "--encoding" in notes[0]
    assert decode(data, "gbk", []) == data.decode("gbk")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Токарный станок", "cp1251"),
        ("Фрезерный центр", "cp1251"),
        ("フライス盤", "cp932"),
        ("선반 밀링 연삭기 드릴 조립 검사 포장 용접 도색 절단", "cp949"),
    ],
)
def test_other_code_pages_are_detected(name, encoding):
    assert decode(line(name).encode(encoding), None, []) == line(name)


def test_a_byte_order_mark_beats_the_named_encoding():
    assert decode("车床".encode("utf-8-sig"), "gbk", []) == "车床"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"a", "klingon", "'klingon' is not known"),
        (b"a", "hex", "'hex' is not known"),
        (b"a\nFr\xe4se", "utf-8", "line 2: this is not utf-8"),
        ("Fräse\nSäge\n".encode() + b"T\xfcr", None, "line 3: a character is not UTF-8"),
        (b"\x89PNG" + bytes(100), None, "neither text nor a workbook"),
    ],
)
def test_refusals(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decode(data, encoding, [])
