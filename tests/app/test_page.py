"""The page in Chromium, from drop to download. The command line gives the expected results."""

import base64
import io
import json
import zipfile

import pytest
import yaml
from playwright.sync_api import expect
from support import EXAMPLES, NINE, descendants, pdf_pages, posix_only, public_data, results, run, wait_for

from maintlib.deliver.verify import verify
from maintlib.publish.attached import attached_results

LOG = "Machine,Labour hours,Down hours\n" + "".join(f"{'AB'[n % 2]},{n},{3 * n + n % 2}\n" for n in range(1, 13))
_DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, bytes] of files) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0))], name));
    }
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


def settled(page):
    expect(page.locator("#working")).to_be_empty()


def drop(page, files):
    contents = {name: one.encode() if isinstance(one, str) else one for name, one in files.items()}
    page.evaluate(_DROP, [[name, base64.b64encode(content).decode()] for name, content in contents.items()])
    settled(page)


def enter(page, entries):
    for key, text in entries.items():
        page.locator(f"#set-{key}").evaluate("control => control.closest('details')?.setAttribute('open', '')")
        page.fill(f"#set-{key}", text)
        page.locator(f"#set-{key}").blur()
    settled(page)


def download(page, name):
    with page.expect_download() as arriving:
        page.get_by_role("link", name=name, exact=True).click()
    return arriving.value.path().read_bytes()


def built_results(page):
    page.get_by_role("button", name="Build").click()
    expect(page.frame_locator("iframe").get_by_role("heading", name="Summary", exact=True)).to_be_visible()
    return json.loads(attached_results(download(page, "PDF")))


def tile(page, name):
    return page.locator(".tiles > div", has=page.get_by_text(name, exact=True)).locator("b")


def test_a_pdf_of_the_elevator_log_takes_four_clicks_at_most(page):
    log = public_data("mta_elevator_outages.csv")
    with page.expect_file_chooser() as choosing:
        page.get_by_label("Choose files").click()
    choosing.value.set_files(log)
    page.wait_for_selector("#rows")
    if page.locator("#answer-1").count():
        page.click("#answer-1")
    expect(page.locator("#rows th.used")).to_contain_text(["out_of_service", "first_missed"])
    found = built_results(page)
    assert (found["data"]["completed"], found["data"]["open"]) == (2025, 9)
    assert found == json.loads(run("fit", log, "--json").stdout)


@pytest.mark.parametrize(
    ("kind", "files", "entries", "command"),
    [
        (
            "prediction",
            ["radar_corrective.csv", "radar_preventive.csv"],
            {"require": "mttr<=1h", "operating_hours": "6000h"},
            "predict radar_corrective.csv --preventive radar_preventive.csv --require mttr<=1h --operating-hours 6000",
        ),
        ("review", ["fleet.csv"], {"from": "2025-01-01"}, "review fleet.csv --from 2025-01-01"),
        (
            "plan",
            ["radar_corrective.csv"],
            {"require": "mttr<=1.5h", "sigma": "0.6"},
            "plan --parts radar_corrective.csv --require mttr<=1.5h --sigma 0.6",
        ),
        (
            "demonstration",
            ["radar_plan.json", "radar_timed_tasks.csv"],
            {},
            "demonstrate radar_plan.json radar_timed_tasks.csv",
        ),
    ],
)
def test_each_kind_gives_the_results_of_the_command_line(page, kind, files, entries, command):
    drop(page, {name: (EXAMPLES / name).read_bytes() for name in files})
    page.check(f"#kind-{kind}")
    settled(page)
    enter(page, entries)
    assert built_results(page) == json.loads(run(*command.split(), "--json", cwd=EXAMPLES).stdout)


def test_a_pasted_column_is_asked_its_unit_and_all_goes_by_keyboard(page):
    def tab_to(name):
        for _ in range(150):
            if page.evaluate("document.activeElement.id") == name:
                return
            page.keyboard.press("Tab")
        pytest.fail(f"the keyboard does not reach {name}")

    tab_to("pasted")
    page.keyboard.type("\n".join(map(str, NINE)))
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#asked")).to_be_focused()
    tab_to(page.locator(".answers button", has_text="Unit: min").get_attribute("id"))
    page.keyboard.press("Enter")
    # Barringer's median.
    expect(tile(page, "Median")).to_have_text("77.7 min")
    expect(page.locator("#kind-prediction")).to_be_disabled()
    expect(page.locator("#kind-review")).to_be_disabled()
    tab_to("build")
    page.keyboard.press("Enter")
    expect(page.locator("#download-pdf")).to_be_focused()


def test_choices_update_the_figures_and_neither_a_fault_nor_a_reload_loses_an_entry(page):
    drop(page, {"log.csv": LOG})
    page.locator(".answers button", has_text="Down hours").click()
    expect(tile(page, "Repairs analysed")).to_have_text("12")
    page.get_by_text("Filter by Machine").click()
    page.uncheck(".ticks input[value=B]")
    expect(tile(page, "Repairs analysed")).to_have_text("6")
    expect(page.locator("#live svg[role=img]")).to_have_count(1)

    enter(page, {"require": "mttr<=4"})
    said = run("fit", "-", "--require", "mttr<=4", status=2).stderr.splitlines()[-1].removeprefix("  - ")
    expect(page.locator("#field-require .fault")).to_have_text(said)
    page.get_by_role("button", name="Build").click()
    expect(page.locator("#set-require")).to_be_focused()
    page.locator("#set-title").press_sequentially("Half typed")
    page.evaluate("queue")
    page.reload()
    for key, value in {
        "title": "Half typed",
        "require": "mttr<=4",
        "time": "Down hours",
        "where": "Machine!=B",
    }.items():
        expect(page.locator(f"#set-{key}")).to_have_value(value)


def test_a_caution_is_mended_with_one_click(page):
    rows = [f"{n // 2},2025-01-{n + 1:02} 08:00,2025-01-{n + 1:02} {9 + n:02}:00" for n in range(2, 14)]
    drop(page, {"log.csv": "\n".join(["Work order,Start,End", *rows])})
    expect(tile(page, "Repairs analysed")).to_have_text("12")
    page.locator("#cautions button", has_text="Work order").click()
    expect(tile(page, "Repairs analysed")).to_have_text("6")


def test_the_folder_rebuilds_and_repeats_with_the_next_export(page, tmp_path):
    logo = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><rect width="9" height="9"/></svg>'
    drop(page, {"may.csv": LOG, "logo.svg": logo})
    page.locator(".answers button", has_text="Down hours").click()
    enter(page, {"title": "Monthly figures", "require": "mttr<=60h"})
    page.select_option("#theme", "formal")
    found = built_results(page)
    assert download(page, "Word")[:2] == download(page, "Excel")[:2] == b"PK"
    assert json.loads(download(page, "Notebook"))["cells"]
    packed = download(page, "Whole folder")
    zipfile.ZipFile(io.BytesIO(packed)).extractall(tmp_path)
    assert not verify(tmp_path).differences and "date" not in yaml.safe_load((tmp_path / "report.yaml").read_bytes())
    run("build", tmp_path / "report.yaml", "--format", "pdf")
    assert results(tmp_path / "report") == found
    assert pdf_pages(tmp_path / "report" / "report.pdf") == pdf_pages(tmp_path / "report.pdf")

    for recipe in ({"report.yaml": (tmp_path / "report.yaml").read_bytes()}, {"may-report.zip": packed}):
        page.get_by_role("button", name="Start again").click()
        drop(page, recipe | {"june.csv": LOG + "A,5,9\n"})
        expect(tile(page, "Repairs analysed")).to_have_text("13")
        expect(page.locator("#set-title")).to_have_value("Monthly figures")
        expect(page.locator("#live")).to_contain_text("MTTR ≤ 60 h")
    expect(page.locator("#theme")).to_have_value("formal")
    expect(page.locator("#field-logo img")).to_be_visible()


def test_names_cells_and_logos_stay_inert(page, server):
    trap = "<img src=x onerror=alert(1)>"
    rows = "".join(f"{trap}{n % 2},{n}\n" for n in range(1, 13))
    logo = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9" onload="alert(1)"><script>alert(1)</script></svg>'
    drop(page, {f"{trap}.csv": f"{trap},Hours\n{rows}", "logo.svg": logo})
    page.get_by_text("The questions", exact=True).click()
    page.select_option("#set-by", trap)
    enter(page, {"title": trap})
    expect(page.locator("#rows")).to_contain_text(f"{trap}1")
    assert page.locator("img").count() == 1
    assert "sandbox" in page.request.get(server.address.replace("/?", "/logo?")).headers["content-security-policy"]
    page.goto(server.address.replace("/?", "/logo?"))
    page.goto(server.address)


@posix_only
def test_a_build_can_be_cancelled_and_a_dead_kernel_costs_one_build(page, server):
    page.click("#example-repair-times")
    for kernel in descendants(server.process, "launcher"):
        kernel.suspend()
    page.click("#build")
    page.click("#cancel")
    expect(page.locator("#building")).to_contain_text("cancelled")

    kernel = wait_for(lambda: [one for one in descendants(server.process, "launcher") if one.status() != "stopped"])[0]
    kernel.suspend()
    page.click("#build")
    expect(page.locator("#cancel")).to_be_visible()
    page.wait_for_timeout(300)
    kernel.kill()
    expect(page.locator("#building .fault")).to_contain_text("kernel died")
    assert built_results(page)["data"]["open"] > 0
