"""Which legacy code page a file is in, when it does not say."""

import re
from dataclasses import dataclass

_CODE_PAGES = [
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman", "cp932", "gb18030", "cp949", "big5",
]  # fmt: skip
# The letters beyond ASCII of each language that a code page serves.
_WESTERN = ["äöüßé", "àâçéèêëîïôùûüœ", "áéíóúñü", "áàâãçéêíóôõúü", "àèéìòù", "åäöéü", "æøåé", "éëïöüáóè", "àçèéíïòóúü"]
_ALPHABETS = {
    "cp1252": [*_WESTERN, "áðéíóúýþæö", "äöõüšž"],
    "cp1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"],
    "cp1254": ["çğıöşüâî"],
    "cp1257": ["ąčęėįšųūž", "āčēģīķļņšūž"],
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
_SCRIPTS = {"cp1251": "[а-яёіїєґ]", "cp1253": "[ά-ώ]", "cp949": "[가-힣]", "cp932": "[ぁ-ヿ一-龥]"}
# Words for time, machine and repair, which a log's header all but surely holds.
_TELLING = re.compile(
    "시간|설비|수리|時間|設備|修理|时间|设备|维修|врем|час|простой|ремонт|оборуд|χρόν|ώρες|διάρκ", re.I
)
# Signs inside a word, and letters where no language has them.
_GARBLED = re.compile(
    r"\ufffd|[─-◿]|[^\W\d_][³¹¿¯£¥¾¼¸¤¦¨¬±¶‰†‡ˆ˜ƒ„‚™Ÿ][^\W\d_]|[£¥¯³¹][a-z]{3}|[À-ÿ]{4}|"
    r"œ(?![ui])|[Èè][aeiouáí]|[ìù][a-z]|ñ(?![aeiouáéíóú])|ø[áí]"
)


@dataclass(frozen=True)
class Guess:
    code_page: str
    former: str  # what the statistics of the bytes alone suggest
    rival: str | None = None  # another that is about as likely
    is_doubtful: bool = False


def evidence_in(content: bytes) -> bytes:
    lines = (line for line in content[:20_000_000].splitlines() if not line.isascii())
    return b"\n".join(dict.fromkeys(lines))[:100_000]


def guess_code_page(content: bytes) -> Guess:
    evidence = evidence_in(content)
    former = _by_statistics(evidence)
    readings = {page: evidence.decode(page, "replace") for page in (*_CODE_PAGES, "cp1257")}
    readings.setdefault(former, evidence.decode(former, "replace"))
    telling = [page for page, text in readings.items() if _TELLING.search(text) and "\ufffd" not in text[:-2]]
    if telling:
        return Guess(former if former in telling else telling[0], former)
    fitting = [page for page in _ALPHABETS if _is_one_language(readings[page], page)]
    rivals = [page for page in fitting if readings[page] != readings[former]]
    if former in fitting:
        # Icelandic's letters are Turkish ones misread, and Turkish is the likelier.
        doubtful = former == "cp1252" and "cp1254" in rivals
        return Guess(former, former, "cp1254" if doubtful else None, doubtful)
    garbled = _GARBLED.search(readings[former])
    if rivals and (garbled or former != "cp1252"):
        # The code pages of DOS and the Mac are too rare to cast doubt on one of Windows.
        others = [page for page in rivals if page.startswith("cp125") and readings[page] != readings[rivals[0]]]
        # Short words in another script can pass for accents.
        if former in _ALPHABETS or len(re.findall(r"[A-Za-z][^\0-\x7f]|[^\0-\x7f][a-z]", readings[rivals[0]])) > 1:
            return Guess(rivals[0], former, next(iter(others), None), bool(others))
    if former in _ALPHABETS and (rivals or garbled):
        scripts = [page for page, letter in _SCRIPTS.items() if re.search(letter + "{3}", readings[page], re.I)]
        return Guess(former, former, next(iter(rivals or scripts), None), True)
    # Another script seldom stands in the middle of a Latin word.
    intruding = re.search(r"[A-Za-z][\u0370-\u1dff\u2500-\uffff¿]+[a-z]", readings[former])
    return Guess(former, former, is_doubtful=bool(intruding))


def _is_one_language(text: str, code_page: str) -> bool:
    letters = {letter for letter in set(text.replace("İ", "i").lower()) if letter.isalpha() and letter > "º"}
    signs = re.search(r"[^\W\d_][^\w\0-\x7f’–—´°®·…“”«»\xa0][^\W\d_]", text)
    fits = bool(letters) and any(letters <= set(alphabet) for alphabet in _ALPHABETS[code_page])
    # A Western file may hold only signs, such as ° or €.
    return (fits or not letters and code_page == "cp1252") and not signs and not _GARBLED.search(text)


def _by_statistics(evidence: bytes) -> str:
    from charset_normalizer import from_bytes

    matches = list(from_bytes(evidence, cp_isolation=_CODE_PAGES))
    # A few accents fit many code pages equally well, and the Western one is by far the commonest.
    for match in matches:
        if "cp1252" in match.could_be_from_charset and match.chaos <= matches[0].chaos + 0.05:
            return "cp1252"
    return matches[0].encoding if matches else "cp1252"
