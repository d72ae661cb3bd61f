"""The page at /, in Chromium."""

import shutil

import pytest
from harness import DEADLINE, DISCORD_ID, ROOT
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=DEADLINE * 1000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser):
    page = browser.new_page(
        viewport={"width": 1100, "height": 760}, timezone_id="Europe/Oslo", locale="en-GB"
    )
    page.set_default_timeout(DEADLINE * 1000)
    yield page
    page.close()


def rows(page):
    cells = (row.locator("th, td").all_inner_texts() for row in page.locator("#fields tr").all())
    return [tuple(row[:3]) for row in cells]


def test_an_id_is_decoded_by_keyboard_and_never_sent(page, server):
    requests, complaints = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.goto(server.url)
    expect(page.get_by_label("ID", exact=True)).to_be_focused()
    page.keyboard.type(f" {DISCORD_ID}\n")
    page.keyboard.press("Tab")
    page.keyboard.type("disc")

    expect(page.locator("#date")).to_have_text("2016-04-30T11:18:25.796Z")
    expect(page.locator("#local")).to_contain_text("13:18:25")
    assert rows(page) == [
        ("time", "42", "41944705796"),
        ("datacenter", "5", "1"),
        ("worker", "5", "0"),
        ("sequence", "12", "7"),
    ]
    assert "".join(page.locator("#bits span").all_inner_texts()) == f"{int(DISCORD_ID):064b}"
    assert "".join(page.locator("#bits .sequence").all_inner_texts()) == "000000000111"
    colours = page.locator("#bits span:not(.set)").evaluate_all(
        "all => all.map(bit => getComputedStyle(bit).color)"
    )
    assert len(set(colours)) == 4
    assert all(url.startswith(f"{server.url}/") and DISCORD_ID not in url for url in requests)
    assert not [url for url in requests if "/api/" in url]
    assert complaints == []
    page.screenshot(path=ROOT / "build/server/page.png")


def test_the_first_layout_is_the_servers_own(page, start):
    server = start("--layout", "sonyflake", "--epoch-ms", 1577836800000, "--node", 513)
    made = server.get("/api/v1/id").json
    page.goto(server.url)
    page.fill("#id", made["id"])
    expect(page.locator("#date")).to_have_text(made["timestamp"])
    assert [row[0] for row in rows(page)] == ["unused", "time", "sequence", "node"]
    assert rows(page)[-1] == ("node", "16", "513")


def test_pasted_text_stays_text(page, server):
    page.goto(server.url)
    page.fill("#id", DISCORD_ID)
    expect(page.locator("#result")).to_be_visible()
    page.fill("#id", "<img src=x><b>1</b>")
    expect(page.get_by_role("alert")).to_contain_text("<img src=x><b>1</b>")
    expect(page.locator("#result")).to_be_hidden()
    assert page.locator("img, b").count() == 0
    page.fill("#id", "1.75929E+17")
    expect(page.get_by_role("alert")).to_contain_text("already rounded")


def test_the_example_fits_a_phone(page, server):
    page.set_viewport_size({"width": 360, "height": 800})
    page.emulate_media(color_scheme="dark")
    page.goto(server.url)
    page.fill("#id", str(2**63 - 1))
    expect(page.locator("#local")).to_contain_text("in the future")
    page.get_by_role("button").press("Enter")
    expect(page.locator("#date")).to_have_text("2016-04-30T11:18:25.796Z")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.screenshot(path=ROOT / "build/server/page-phone.png", full_page=True)


def test_without_the_decoder_the_page_says_so(page, server):
    page.route("**/snowflakes.js", lambda route: route.fulfill(status=404))
    page.goto(server.url)
    expect(page.get_by_role("alert")).to_contain_text("built without WebAssembly")
