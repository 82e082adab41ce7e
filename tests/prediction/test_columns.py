"""Parts lists under other people's headers. The expected values are hand calculations."""

from pathlib import Path

import pytest
from pytest import approx

from maintlib import InputError, predict
from maintlib.analysis.prediction.corrections import CORRECTIONS
from maintlib.choices import choices_in
from maintlib.intake.parts.assemblies import MOST_LEVELS

CASES = Path(__file__).parent / "cases"


def choices(path, **options):
    with pytest.raises(InputError) as error:
        predict(path, **options)
    return [choice.settings for choice in choices_in(str(error.value))[1]]


def two_items(write, header):
    """With the column as the quantity the MTTR is 2 h, and without it 3 h."""
    return write(f"item,{header},rate (FPMH),time (h)\nA,3,1,1\nB,1,1,5\n")


def test_a_quantity_per_system_counts():
    found = predict(CASES / "qty-per-system.csv")
    assert found.measures["mttr"] == approx(2757.23 / 1821.2)
    assert "‘Qty per system’ was read as ‘quantity’" in found.parts.notes[0]
    assert [one.reason for one in CORRECTIONS if one.applies(found)] == [CORRECTIONS[1].reason]


@pytest.mark.parametrize(
    "header",
    ["QPA", "Anzahl", "Stückzahl", "Qty/Assy", "Quantité", "Cantidad", "Qtde", "No. off", "Number fitted", "Total qty"]
    + ["qty_per_aircraft", "Menge (Stk)", "Installed Quantity", "Anzahl pro Anlage"],
)
def test_other_names_for_the_quantity(write, header):
    found = predict(two_items(write, header))
    assert found.measures["mttr"] == approx(2) and not found.warnings


@pytest.mark.parametrize(
    "header", ["Qty in stock", "Anzahl Personen", "Spares qty", "Qty per year", "Quantty", "Darab"]
)
def test_a_doubtful_quantity_is_not_used_and_the_flag_is_named(write, header):
    path = two_items(write, header)
    found = predict(path)
    assert found.measures["mttr"] == approx(3) and f'--column "quantity={header}"' in found.warnings[0]
    assert [one["column"] for one in found.results()["data"]["unused_columns"]] == [header]
    assert predict(path, column=f"quantity={header}").measures["mttr"] == approx(2)
    assert not predict(path, column="quantity=").warnings


def test_two_quantities_are_a_question_unless_one_has_our_name(write):
    text = "item,{},Qty per system,rate (FPMH),time (h)\nA,1,3,1,1\nB,1,1,1,5\n"
    assert choices(write(text.format("QPA"))) == [{"column": "quantity=QPA"}, {"column": "quantity=Qty per system"}]
    found = predict(write(text.format("Qty")))
    assert found.measures["mttr"] == approx(3) and "not from ‘Qty per system’" in found.warnings[0]


@pytest.mark.parametrize(("header", "mttr", "cautions"), [("QPA", 11 / 7, 0), ("Qty per system", 3, 0), ("Qty", 3, 1)])
def test_a_quantity_per_assembly_is_multiplied_down_the_tree(write, header, mttr, cautions):
    rows = "Top,,1,,\nRack,Top,2,,\nShelf,Rack,3,,\nCard,Shelf,1,1,1\nFan,Top,1,1,5\n"
    found = predict(write(f"item,parent,{header},rate (FPMH),time (h)\n{rows}"))
    assert (found.measures["mttr"], len(found.parts.warnings)) == (approx(mttr), cautions)


@pytest.mark.parametrize("column", ["item=Unit ID", {"Item": "unit id"}])
def test_own_headers_with_items_that_never_fail(column):
    assert choices(CASES / "own-headers.csv") == [{"column": "item=Unit ID"}]
    results = predict(CASES / "own-headers.csv", column=column).results()
    pairs = [(500, 10), (800, 12), (1200, 30), (2000, 45), (650, 8), (900, 20), (3000, 60), (1500, 25)]
    assert results["measures"]["mttr"] == approx(sum(t / m for m, t in pairs) / sum(1 / m for m, _ in pairs))
    assert results["data"]["items"] == 8
    assert [(one["item"], one["row"]) for one in results["data"]["left_out"]] == [("G9", 10), ("G10", 11)]


def test_an_mtbf_of_zero_with_a_repair_time_is_still_a_fault(write):
    with pytest.raises(InputError, match="row 3.*must be above zero"):
        predict(write("item,MTBF (h),time (h)\nA,100,1\nB,0,2\n"))


def test_any_column_of_any_table_can_be_named_with_its_unit(write):
    parts = write("Teil,AR,Dauer,Leute,time (h)\nA,1,60,1,9\nB,3,120,2,9\n", "parts.csv")
    tasks = write("Arbeit,Alle,Zeit,Leute\nÖlen,730,30,2\n", "tasks.csv")
    column = ["item=Teil", "failure rate (FPMH)=AR", "repair time (min)=Dauer", "crew=Leute"]
    found = predict(parts, preventive=tasks, column=[*column, "task=Arbeit", "interval (h)=Alle", "time (min)=Zeit"])
    keys = ("mttr", "mtbf", "mmh_per_repair", "mpmt_manhours")
    assert [found.measures[key] for key in keys] == approx([1.75, 250_000, 3.25, 1])


def test_taking_the_first_choice_each_time_leads_to_a_prediction(write):
    path, options = write("Teil,AR,Dauer (h)\nA,1.5,1\nB,4.5,2\n"), {"column": []}
    for _ in range(4):
        choice = choices(path, **options)[0]
        options |= {"column": [*options["column"], choice["column"]]} if "column" in choice else choice
    assert predict(path, **options).measures["mttr"] == approx(1.75)


@pytest.mark.parametrize(
    ("column", "words"),
    [("items=Unit ID", "Did you mean 'item'"), ("item=Unit", "Did you mean 'Unit ID'"), ("item", "each side of an =")],
)
def test_a_wrong_column_flag_is_explained(column, words):
    with pytest.raises(InputError, match=words):
        predict(CASES / "own-headers.csv", column=column)


def test_assemblies_past_the_limit_are_refused(write):
    def chain(depth):
        links = "".join(f"L{n + 1},L{n},,\n" for n in range(1, depth))
        return write(f"item,parent,rate (FPMH),time (h)\n{links}A,L{depth},1,1\n")

    assert len(predict(chain(MOST_LEVELS)).assemblies) == MOST_LEVELS
    path = write(f"item,assembly,rate (FPMH),time (h)\nA,{' > '.join('x' * 5000)},1,1\n", "path.csv")
    for deep in (lambda: chain(MOST_LEVELS + 1), lambda: chain(20_000), lambda: path):
        with pytest.raises(InputError, match=f"row .*limit of {MOST_LEVELS} levels"):
            predict(deep())


def test_a_value_that_is_unknown_does_not_pass_for_a_blank(write):
    text = "item,quantity,rate (FPMH),interchange (h),checkout (h)\nA,{0},1,1,{0}\nB,2,1,1,-\n"
    first, second = predict(write(text.format("TBD"))).warnings
    assert "‘checkout (h)’ says that the value is not known in row 2" in first and "‘quantity’" in second
    with pytest.raises(InputError, match="(?s)row 2, column 'checkout.*error.*row 2, column 'quantity'.*error"):
        predict(write(text.format("#REF!")))
