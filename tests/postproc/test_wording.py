import pickle
from string import Formatter

import numpy as np
import pytest
from catalogue import all_strings, russian, templates

from fopfem.models.errors import some
from fopfem.models.messages import Message, about, joined
from fopfem.postproc.locale.words import Words
from fopfem.postproc.text_table import rounded_up


def test_a_failure_is_never_rounded_to_one():
    values = (1.0, 1 + 1e-13, 0.9991, 0.927, np.inf)
    assert [Words().utilisation(value) for value in values] == ["1.000", "1.001", "1.000", "0.927", "∞"]
    assert rounded_up(1e308) == 1e308


def test_numbers_are_written_out():
    numbers = [Words().number(value, 3) for value in (4960.0, 123456.0, -0.0, -0.01234, 999.9, 2e-14)]
    assert numbers == ["4960", "123\u202f456", "0", "−0.0123", "1000", "2e−14"]
    assert Words("ru").number(12345.5, 7) == "12\u202f345,5"


def test_units():
    assert [Words("ru").unit(one) for one in ("kN m/m", "cm2/m2", "per rad")] == ["кН·м/м", "см²/м²", "на рад"]


def test_names_in_a_message_stay_and_its_numbers_take_a_decimal_comma():
    say = Words("ru")
    # A user may call things by words that the catalogue has, or by numbers.
    names = some(["top", "1.5", "{sand}"], 2)
    text = about(
        "total", joined("; ", [names, Message("{section} {wall:.3g} mm", section="2.5", wall=np.float64(12.5))])
    )
    assert text == "total: top, 1.5 and 1 more; 2.5 12.5 mm"
    assert say.stored(text) == "total: top, 1.5 и ещё 1; 2.5 12,5 мм"
    assert say.stored(pickle.loads(pickle.dumps(text))) == say.stored(text)
    assert say.stored(some(["{sand}"])) == "{sand}"
    assert say.missing == set()


def test_text_with_no_translation_stays_in_english():
    say = Words("ru")
    assert (say.stored("a {new} remark"), say.stored(Message("{count} new", count=2))) == ("a {new} remark", "2 new")
    assert say.missing == {"a {new} remark", "{count} new"}


def test_a_word_with_two_senses_follows_its_context():
    say = Words("ru")
    assert (say.meaning("displacement", "m"), say.meaning("displacement", "kg")) == ("перемещение", "водоизмещение")
    assert say.clause("VSN 51.3-85 Table 3 and 4") == "ВСН 51.3-85 табл. 3 и 4"


def test_a_message_takes_only_what_a_results_file_can_hold():
    with pytest.raises(TypeError, match="text and numbers"):
        Message("{names}", names=["a", "b"])


def test_every_text_in_the_source_has_its_russian():
    translated = {entry.id for entry in russian() if entry.string and not entry.context}
    assert len(templates()) > 3000
    assert [text for text in templates() if text not in translated] == [], "run python tests/support/catalogue.py"


def test_the_catalogue_holds_nothing_that_the_source_does_not():
    assert [entry.id for entry in russian() if entry.id and entry.id not in all_strings()] == []


def fields(template):
    return sorted(
        ("" if name.isdigit() else name, form) for _, name, form, _ in Formatter().parse(template) if name is not None
    )


def test_a_translation_keeps_the_fields_and_their_formats():
    entries = [entry for entry in russian() if entry.id and entry.string]
    assert [entry.id for entry in entries if set(fields(entry.id)) != set(fields(entry.string))] == []
    assert [
        entry.id
        for entry in entries
        if entry.id.count("{}") != fields(entry.string).count(("", "")) and "{}" in entry.id
    ] == []
