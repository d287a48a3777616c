import math

import pytest
from hypothesis import given
from hypothesis import strategies as hs
from strategies import seeded

import oracle
import reference
import sigtools as st
from sigtools.files import markup, read_model, read_system

A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")
TIME = "<system-mission-time/>"


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>\n'


def number(value):
    return f'<float value="{value}"/>'


def house(name, value):
    return f'<define-house-event name="{name}"><constant value="{value}"/></define-house-event>'


def tree(content, **laws):
    events = "".join(
        f'<define-basic-event name="{name}">{law}</define-basic-event>\n'
        for name, law in ({"a": "", "b": "", "c": ""} | laws).items()
    )
    return (
        f'<opsa-mef>\n<define-fault-tree name="T">\n{content}</define-fault-tree>\n'
        f"<model-data>{events}</model-data></opsa-mef>"
    )


def cuts(system):
    return {"".join(sorted(cut)) for cut in system.min_cuts()}


@pytest.mark.parametrize(
    ("name", "events", "top"), [("theatre", 3, 0.00207), *reference.FAULT_TREES]
)
def test_top_event_probabilities_match_scram(name, events, top):
    path = reference.path(f"fault-trees/{name}.xml")
    system = read_system(path)
    assert len(system.components) == events
    assert float(f"{st.unreliability(system, read_model(path)):.6g}") == top


def test_reference_tree_with_negation_is_refused():
    with pytest.raises(st.InputError, match=r"line \d+: The gate 'g\d+' uses <(not|xor)>"):
        read_system(reference.path("fault-trees/das9601.xml"))


def test_other_expressions_are_named_and_the_structure_loads():
    path = reference.path("fault-trees/BSCU.xml")
    assert len(read_system(path).components) == 8
    with pytest.raises(st.InputError, match="'ValidityMonitorFailure' uses <lognormal-deviate>"):
        read_model(path)


def _connect(drawn):
    tag, inputs, share = drawn
    least = {"and": len(inputs), "or": 1, "atleast": round(share * len(inputs))}[tag]
    text = f'<{tag} min="{least}">{"".join(text for text, _ in inputs)}</{tag}>'
    return text, lambda down: sum(occurs(down) for _, occurs in inputs) >= least


LEAVES = [
    *((f'<event name="{name}"/>', lambda down, name=name: name in down) for name in "abcde"),
    ('<house-event name="on"/>', lambda down: True),
    ('<not><event name="on" type="house-event"/></not>', lambda down: False),
]
FORMULAS = hs.recursive(
    hs.sampled_from(LEAVES),
    lambda inner: hs.tuples(
        hs.sampled_from(["atleast", "and", "or"]),
        hs.lists(inner, min_size=1, max_size=4),
        hs.floats(0, 1),
    ).map(_connect),
    max_leaves=14,
)


@seeded(150)
@given(formula=FORMULAS)
def test_a_system_works_until_the_top_event_occurs(tmp_path_factory, formula):
    text, occurs = formula
    path = tmp_path_factory.getbasetemp() / "random.xml"
    path.write_text(tree(gate("top", text) + house("on", "true"), d="", e=""))
    if occurs(set()) or not occurs(set("abcde")):
        with pytest.raises(st.InputError, match="always occurs" if occurs(set()) else "never"):
            read_system(path)
        return
    system = read_system(path)
    for up in oracle.subsets(system.components):
        assert system.works(up) != occurs(set(system.components) - up)


def test_every_way_to_refer_to_an_event(file):
    top = '<or><gate name="g"/><event name="T.h" type="gate"/><house-event name="off"/></or>'
    content = (
        gate("top", f"<label>Top</label><attributes/>{top}")
        + gate("g", f'<and>{A}<event name="b" type="basic-event"/><constant value="true"/></and>')
        + gate("h", '<event name="c"/>')
        + '<define-house-event name="off"/>'
    )
    assert cuts(read_system(file("t.xml", tree(content)))) == {"ab", "c"}


def test_private_events_of_one_name_are_different_components(file):
    def part(name):
        inside = gate("down", f'<or><event name="pump"/>{A}</or>')
        inside += '<define-basic-event name="pump"/>'
        return f'<define-component name="{name}" role="private">{inside}</define-component>'

    top = gate("top", '<and><gate name="L.down"/><gate name="T.R.down"/></and>')
    system = read_system(file("t.xml", tree(top + part("L") + part("R"))))
    assert system.min_cuts() == [{"a"}, {"T.L.pump", "T.R.pump"}]


def test_cardinality_without_an_upper_limit_is_atleast(file):
    path = file("t.xml", tree(gate("g", f'<cardinality min="2" max="3">{A}{B}{C}</cardinality>')))
    assert cuts(read_system(path)) == {"ab", "ac", "bc"}


def test_the_user_chooses_among_top_gates(file):
    content = gate("one", f"<or>{A}{B}</or>") + gate("two", f"<xor>{B}{C}</xor>")
    path = file("t.xml", tree(content, a=number(0.1), b=number(0.2)))
    with pytest.raises(st.InputError, match="2 top gates: 'one', 'two'"):
        read_system(path)
    with pytest.raises(st.InputError, match="Did you mean 'one'"):
        read_system(path, top="One")
    assert read_system(path, top="one", types={"x": ["b", "a"]}).types == {"x": ("b", "a")}
    assert read_model(path, top="one") == {"a": 0.1, "b": 0.2}


def test_depth_needs_no_recursion(file):
    chain = "".join(gate(f"g{i}", f'<or>{A}<gate name="g{i + 1}"/></or>') for i in range(5000))
    nested = f"<and>{B}" * 5000 + C + "</and>" * 5000
    assert cuts(read_system(file("t.xml", tree(chain + gate("g5000", nested))))) == {"a", "bc"}


OK = gate("top", f"<or>{A}{B}</or>")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *(
            (gate("g", f"<{tag}>{A}{B}</{tag}>"), f"line 3: The gate 'g' uses <{tag}>")
            for tag in ("xor", "nand", "nor", "iff", "imply", "inhibit")
        ),
        (gate("g", f"<and>{A}<not>{B}</not></and>"), "'g' uses <not>"),
        (gate("g", f'<cardinality min="1" max="1">{A}{B}</cardinality>'), "not monotone"),
        (gate("g", '<gate name="h"/>') + gate("h", '<gate name="g"/>'), "cycle.*'g', 'h'"),
        (OK + gate("g", f'<or>{A}<gate name="g"/></or>'), "cycle through the gates 'g'"),
        (gate("g", '<event name="A"/>'), "'A', used by 'g', is not defined.*mean 'a'"),
        (gate("g", '<gate name="a"/>'), "used as a gate but defined as a basic-event"),
        (gate("g", f'<atleast min="3">{A}{B}</atleast>'), "3 of only 2"),
        (gate("g", f'<atleast min="two">{A}{B}</atleast>'), "whole number"),
        (gate("g", f"<atleast>{A}{B}</atleast>"), "needs the attribute 'min'"),
        (gate("g", "<and/>"), "empty <and>"),
        (gate("g", A + B), "holds 2 formulas"),
        (OK + OK, "line 4: 'top' is already defined on line 3"),
        (OK + '<define-CCF-group name="pumps"/>', "common-cause group 'pumps'"),
        (OK + '<define-substitution name="swap"/>', "substitution 'swap'"),
        (OK + '<define-alignment name="phases"/>', "'phases'.*change the answer"),
        (OK + '<include file="more.xml"/>', "included file 'more.xml'"),
        (OK + "<define-gaet/>", "<define-gaet> is not expected"),
        (gate("g", "<or>"), "line 3: This is not well-formed XML"),
        ("", "no gate"),
        (gate("g", "<or>" * 10_001 + A + "</or>" * 10_001), "limit of 10,000 deep"),
        ("<label/>" * markup.MAX_ELEMENTS, "limit of 1,000,000 elements"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_culprit(file, content, message):
    with pytest.raises(st.InputError, match=f"^t.xml.*{message}"):
        read_system(file("t.xml", tree(content)))


def test_entities_are_refused_and_no_other_file_is_opened(file):
    other = file("mef.dtd", "<!this would not parse")
    for entity in ('"a"', f'SYSTEM "{other.as_uri()}"'):
        text = f"<!DOCTYPE opsa-mef [<!ENTITY e {entity}>]>" + tree(OK + "<label>&e;</label>")
        with pytest.raises(st.InputError, match="declares an entity"):
            read_system(file("t.xml", text))
    text = f'<!DOCTYPE opsa-mef SYSTEM "{other.as_uri()}">' + tree(OK)
    assert cuts(read_system(file("t.xml", text))) == {"a", "b"}


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("windows-1252", "cp1252"), ("UTF-8", "utf-16"), ("UTF-16", "utf-8"), ("latin-1", "utf-8")],
)
def test_declared_encodings(file, declared, actual):
    text = f'\n<?xml version="1.0" encoding="{declared}"?>' + tree(OK).replace('"a"', '" Tür "')
    text = text.replace("or>", "OR>").replace("<opsa-mef>", '<opsa-mef xmlns="urn:example">')
    assert read_system(file("t.XML", text.encode(actual))).components == ("Tür", "b")


EXPONENTIAL = f'<exponential><parameter name="rate"/>{TIME}</exponential>'
WEIBULL = f"<Weibull>{number(100)}{number(2)}{number(10)}{TIME}</Weibull>"


def parameter(name, expression, unit="float"):
    return f'<define-parameter name="{name}" unit="{unit}">{expression}</define-parameter>'


def test_laws_give_the_lifetime(file):
    rate = parameter("rate", '<parameter name="a"/>') + parameter("a", number(0.01), "hours-1")
    path = file("t.xml", tree(OK + rate, a=EXPONENTIAL, b=WEIBULL))
    survives = math.exp(-0.01 * 60 - ((60 - 10) / 100) ** 2)
    system = read_system(path)
    assert st.lifetime(system, read_model(path)).sf(60) == pytest.approx(survives, rel=1e-12)
    assert st.unreliability(system, read_model(path, time=60)) == pytest.approx(1 - survives)


def test_a_mixed_file_needs_a_time(file):
    path = file("t.xml", tree(OK + parameter("rate", number(1e-20)), a=EXPONENTIAL, b=number(0.5)))
    with pytest.raises(st.InputError, match=r"constant probability \('b'\).*law \('a'\).*time="):
        read_model(path)
    assert read_model(path, time=2) == {"a": 2e-20, "b": 0.5}
    with pytest.raises(st.InputError, match="0 or more"):
        read_model(path, time=-1)


def test_a_law_at_a_fixed_time_is_a_probability(file):
    law = f"<exponential>{number(0.5)}{number(4)}</exponential>"
    path = file("t.xml", tree(OK, a=law, b='<int value="0"/>'))
    assert read_model(path) == read_model(path, time=9) == {"a": -math.expm1(-2), "b": 0}


@pytest.mark.parametrize(
    ("law", "rate", "message"),
    [
        ("", "", "'a' has no probability"),
        (number(1.5), "", "outside 0 to 1"),
        (number("0,5"), "", "'0,5'"),
        (number("nan"), "", "'nan'"),
        ("<GLM/>", "", "'a' uses <glm>"),
        (f"<exponential>{number(1)}</exponential>", "", "needs rate, time"),
        (EXPONENTIAL, "", "parameter 'rate', used by 'a', is not defined"),
        (EXPONENTIAL, parameter("rate", '<parameter name="rate"/>'), "cycle of parameters"),
        (EXPONENTIAL, parameter("rate", number(-1)), "rate -1"),
        (EXPONENTIAL, parameter("rate", number(0)), "pass time="),
        (EXPONENTIAL, parameter("rate", number(50), "fit"), "'fit'.*not converted"),
    ],
)
def test_bad_laws_are_reported_only_when_asked_for(file, law, rate, message):
    path = file("t.xml", tree(OK + rate, a=law, b=WEIBULL))
    assert cuts(read_system(path)) == {"a", "b"}
    with pytest.raises(st.InputError, match=message):
        read_model(path)
