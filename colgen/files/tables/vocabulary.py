"""The English and Turkish words that planners put in tables, without their accents."""

import functools
import re
import unicodedata


def phrases(text: str) -> frozenset[str]:
    return frozenset(phrase.replace("_", " ") for phrase in text.split())


_set = phrases
_INBOUND = _set(
    "from origin origins orig source sources src inbound incoming in supplier suppliers shipper "
    "sender strip unload unloading receiving gelen kaynak nereden gonderen gonderici giris "
    "tedarikci bosaltma indirme kalkis"
)
_OUTBOUND = _set(
    "to destination destinations dest dst target outbound outgoing out customer customers "
    "consignee receiver stack loading shipping giden hedef nereye alici varis musteri yukleme"
)
_BOTH = _set("both either any mixed flexible flex dual shared ikisi karma ortak")
# Words that may go with a role's own word without changing its meaning.
_FILLER = _set(
    "the of id no nr number num name code truck trucks trailer trailers vehicle vehicles location "
    "loc site terminal door doors dock city depot store point ship kamyon kamyonu kamyonlar arac "
    "araci araclar tir tiri tirlar adi kodu numarasi yeri noktasi depo deposu kapi kapisi il ili "
    "sehir sehri sube subesi plaka plakasi"
)
_FORBIDDING = _set(
    "forbidden forbid blocked banned barred excluded exclude prohibited disallowed denied deny "
    "avoid never yasak yasakli"
)
_NEGATING = _FORBIDDING | _set("cannot except excluding unavailable closed haric")
_COUNTING = _set("total number no of count in per gross net toplam sayisi adedi miktari brut")

# A role's own words, and the words that may go with them.
_ROLES = {
    "from": (_INBOUND, _FILLER),
    "to": (_OUTBOUND, _FILLER),
    "lane": (_set("lane route od relation hat rota guzergah"), _set("id name code pair adi kodu")),
    "quantity": (
        _set(
            "quantity qty volume vol pallets pallet units weight kg lb lbs tons tonnes freight "
            "flow amount load cases cartons boxes parcels packages pieces pcs m3 cbm cube "
            "miktar miktari adet palet hacim agirlik yuk koli desi tonaj ton akis"
        ),
        _COUNTING,
    ),
    "distance": (
        _set("distance dist metres meters length time transfer mesafe uzaklik sure suresi"),
        _set("m ft in per unit travel tasima"),
    ),
    "door": (
        _set("door doors dock gate bay kapi kapisi kapilar kapilari rampa peron"),
        _set("id no nr number name code allowed permitted assigned adi kodu numarasi izinli"),
    ),
    "name": (_set("name id ad adi isim"), _set("")),
    "truck": (
        _set("truck trailer vehicle kamyon arac tir"),
        _set("id no nr number name code adi kodu plakasi"),
    ),
    "side": (_set("side type direction role kind taraf yon tur turu tip tipi"), _set("door kapi")),
    "capacity": (_set("capacity cap kapasite kapasitesi"), _set("door max maximum kapi azami")),
    "position": (_set("position pos konum konumu pozisyon sira sirasi"), _set("door kapi m")),
    "x": (_set("x"), _set("coordinate coord position koordinati konumu m")),
    "y": (_set("y"), _set("coordinate coord position koordinati konumu m")),
    "closed": (_set("closed disabled inactive blocked unavailable kapali"), _set("is mi door")),
    "open": (_set("open active available enabled acik aktif"), _set("is mi door")),
    "status": (_set("status state durum durumu"), _set("door kapi")),
    "crew": (
        _set("crew workers staff people ekip isci calisan personel"),
        _set("fixed size door number of sabit sayisi"),
    ),
    "remark": (_set("remark remarks note notes comment comments not notlar aciklama"), _set("")),
    "unit": (_set("unit units description birim birimi"), _set("")),
    "day": (
        _set("date day weekday dt tarih tarihi gun gunu"),
        _set("of week ship shipping delivery arrival pickup order work sevk teslim"),
    ),
    "allowed": (
        _set("allowed allow permitted eligible ok can may usable compatible izin izinli uygun"),
        _set("is use mi"),
    ),
    "forbidden": (_FORBIDDING, _set("is mi")),
    "measure": (_set("uom unit units measure birim birimi"), _set("of qty quantity olcu")),
    "rates": (_set("rates rate oran oranlar sure sureler sureleri"), _set("own door birim islem")),
}
# Further words of both kinds, which count only where no title fits without them.
_LOOSER = {
    "from": (_set(""), _set("locn lctn facility warehouse whse plant dc hub zone node cd key")),
    "quantity": (
        _set("unit case carton box parcel package piece plt plts wt wgt hu hus"),
        _set("nbr num nr sum product item handling shipment shipped order ordered actual planned"),
    ),
    "side": (_set("use usage function mode operation io"), _set("dock gate bay of")),
}
_LOOSER["to"] = _LOOSER["from"]

# A limit's title has a word for "most", and one for what is limited.
_MOST = _set("max most maximum longest limit fazla cok azami maks maksimum siniri")
_LIMIT_FILLER = _set(
    "number no nr num count of per at a the door day shift allowed en sayisi adedi"
)
_LIMITS = {
    "most trucks": (_set("truck trucks trailer trailers kamyon arac tir"), _set("")),
    "max time": (_set("time sure suresi"), _set("working work calisma kapi")),
}

_TOTAL = _set("total totals subtotal sum toplam toplami")
_TOTAL_FILLER = _set("grand sub row column all overall genel ara satir sutun")
# A truck could be called any of these, so they name a total only where the sums agree.
_PERHAPS_TOTAL = _TOTAL | _set(
    "all overall everything combined tot ttl σ tumu hepsi genel gesamt summe gesamtergebnis "
    "ergebnis totaal totale totales totaux suma somme razem итого всего 合计 合計 总计 総計"
)
# What stands beside the trucks of a matrix, and is neither freight nor its sum.
_FIGURES = _set(
    "average avg mean median share percent percentage pct count capacity supply demand check "
    "difference ortalama yuzde kapasite arz talep"
)
_ANSWERS = {
    **dict.fromkeys(_set("yes y true 1 1.0 x ok allowed evet e dogru ✓ ✔ ✅ ☑ √ + ● •"), True),
    **dict.fromkeys(_set("no n false 0 0.0 hayir h yanlis ✗ ✘ ❌ ☐"), False),
}
# What databases and pivot tables write for a missing name, and people for the one above.
NO_NAME = _set(
    "- – — ? NULL null NaN nan None N/A n/a <NA> \\N (blank) (empty) (null) (boş) \" '' 〃 ditto"
)

SHEETS = {
    "flows": _set("flows flow lanes freight volumes shipments moves akis akislar sevkiyat yukler"),
    "doors": _set("doors door kapi kapilar"),
    "distances": _set("distances distance mesafe mesafeler uzakliklar"),
    "allowed": _set("allowed allowed_doors izinler izinli_kapilar"),
    "settings": _set("settings options ayarlar"),
    "help": _set("help readme read_me notes instructions yardim notlar aciklama"),
}

# The one unit in brackets that changes what a title means.
_CAPACITY_IN_TRUCKS = re.compile(r"(?i)capacity\s*[(\[](?:in )?(?:truck|trailer|vehicle)s?[)\]]")


@functools.lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """Lower-case words without accents. A unit in brackets is dropped; camelCase is split."""
    text = _CAPACITY_IN_TRUCKS.sub("most trucks", text[:200])
    text = re.sub(r"(?<=\S)\s*[(\[].*?[)\]]", "", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    plain = unicodedata.normalize("NFKD", text.replace("ı", "i")).casefold()
    return tuple(re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c))))


def phrase(text: str) -> str:
    return " ".join(words(text))


def columns_for(role: str, titles: list[str]) -> list[int]:
    if role in _LIMITS:
        return [n for n, title in enumerate(titles) if _is_limit(title, *_LIMITS[role])]
    own, others = _ROLES[role]
    # "Çıkış" is the origin when it faces "varış", and otherwise the way out.
    if role in ("from", "to"):
        faces_arrival = any("varis" in words(title) for title in titles)
        if (role == "from") == faces_arrival:
            own = own | {"cikis"}
    found = [n for n, title in enumerate(titles) if has_only(words(title), own, others)]
    if found or role not in _LOOSER:
        return found
    own, others = own | _LOOSER[role][0], others | _LOOSER[role][1]
    return [n for n, title in enumerate(titles) if has_only(words(title), own, others)]


def _is_limit(title: str, own: frozenset[str], others: frozenset[str]) -> bool:
    used = words(re.sub("(?i)^max(?=t)", "max ", title))
    return not _MOST.isdisjoint(used) and has_only(used, own, others | _MOST | _LIMIT_FILLER)


def has_role(role: str, title: str) -> bool:
    return bool(columns_for(role, [title]))


def side_of(text: str) -> int | None:
    """0 if the text names the inbound side, and 1 if the outbound."""
    if has_role("from", text):
        return 0
    return 1 if has_role("to", text) or phrase(text) in ("load", "sevk", "sevkiyat") else None


def names_both_sides(text: str) -> bool:
    used = words(text)
    return not _BOTH.isdisjoint(used) or {0, 1} <= set(map(side_of_word, used))


def side_of_word(word: str) -> int | None:
    return 0 if word in _INBOUND else 1 if word in _OUTBOUND else None


def is_total(text: str) -> bool:
    return has_only(words(text), _TOTAL, _TOTAL_FILLER | _ROLES["quantity"][0])


def mentions_total(text: str) -> bool:
    return not _TOTAL.isdisjoint(words(text))


def may_be_total(text: str) -> bool:
    return not _PERHAPS_TOTAL.isdisjoint(words(text)) or text == "∑"


def is_figure(text: str) -> bool:
    """Whether a matrix's label names something other than a truck, such as an average."""
    is_heading = has_role("truck", text) or has_role("door", text)
    return is_heading or text == "%" or has_only(words(text), _FIGURES, _COUNTING | _TOTAL_FILLER)


def negates(text: str) -> bool:
    """Whether it may turn a list of doors into those that a truck must not use."""
    used = set(words(text))
    is_denial = used & {"not", "non", "degil"} and used & (_ROLES["allowed"][0] | {"use"})
    return bool(is_denial or used & _NEGATING)


def answer(text: str) -> bool | None:
    """Yes or no, however it is written. `None` for any other text."""
    return _ANSWERS.get(text.rstrip("\ufe0f"), _ANSWERS.get(phrase(text)))


def crew_of(title: str) -> int | None:
    """The 2 of `2 workers` or `Rate 2`."""
    found = re.fullmatch(r"(\D*?) ?([0-9]{1,3})( workers?| people| isci)?", phrase(title))
    is_rate = found and (has_role("rates", found[1]) if found[1] else found[3])
    return int(found[2]) if found and is_rate else None


def recognised(titles: list[str]) -> int:
    """How many roles a row of titles fills."""
    return sum(bool(columns_for(role, titles)) for role in _ROLES)


def has_only(used: tuple[str, ...], own: frozenset[str], others: frozenset[str]) -> bool:
    return not own.isdisjoint(used) and all(word in own or word in others for word in used)
