"""Chromium uses the portal, and axe-core judges each page, wide and narrow."""

import re
import shutil
import zipfile
from pathlib import Path

from demo import Demo
from playwright.sync_api import Page, expect, sync_playwright

WIDE, NARROW = 1280, 360
PATIENCE_MS = 120_000
MARKUP = '<img src=x onerror="alert(1)">'
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]


class Visitor:
    def __init__(self, page: Page, axe: str, screenshots: Path) -> None:
        self.page, self.axe, self.screenshots = page, axe, screenshots
        self.judged = 0
        self.complaints: list[str] = []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        page.on("dialog", lambda dialog: self.complaints.append(dialog.message))
        page.on("console", lambda message: self.note(message.text))

    def note(self, message: str) -> None:
        if "Content Security Policy" in message:
            self.complaints.append(message)

    def link(self, name: str) -> None:
        self.page.get_by_role("link", name=name).first.click()

    def press(self, name: str) -> None:
        self.page.get_by_role("button", name=name).first.click()

    def sees(self, text: str) -> None:
        expect(self.page.get_by_text(text).first).to_be_visible(timeout=PATIENCE_MS)

    def await_run(self) -> None:
        self.page.wait_for_url(re.compile(r"/portal/runs/\d+$"))

    def judge(self, name: str) -> None:
        self.page.wait_for_load_state()
        self.page.evaluate(self.axe)
        for width in [NARROW, WIDE]:
            self.page.set_viewport_size({"width": width, "height": 900})
            for found in self.page.evaluate(
                "axe.run().then(({ violations }) => violations)"
            ):
                if found["impact"] in ["serious", "critical"]:
                    self.complaints.append(
                        f"{name}, {width}: {found['id']} at {found['nodes'][0]['html']}"
                    )
            if self.page.evaluate("document.documentElement.scrollWidth") > width:
                self.complaints.append(f"{name} is wider than {width}")
            self.page.screenshot(
                path=self.screenshots / f"{name}-{width}.png", full_page=True
            )
        self.judged += 1

    def sign_in(self, user: str, password: str) -> None:
        """By keyboard alone."""
        self.page.get_by_label("User name").focus()
        for typed, key in [(user, "Tab"), (password, "Enter")]:
            self.page.keyboard.press("Control+A")
            self.page.keyboard.type(typed)
            self.page.keyboard.press(key)


def files_stat_47(visitor: Visitor, demo: Demo) -> None:
    page = visitor.page
    page.goto(demo.url.replace("/graphql", "/portal"))
    visitor.judge("sign-in")
    visitor.sign_in("admin", "a wrong guess")
    visitor.sees("password is wrong")
    visitor.judge("sign-in-refused")
    visitor.sign_in("admin", demo.password)
    visitor.sees("Today is Oct 1, 2026")
    visitor.judge("due")

    visitor.link("Prepare STAT 47")
    expect(page.get_by_label("Quarter")).to_have_value("2026-Q4")
    page.get_by_label("Contact").fill(MARKUP)
    visitor.judge("form")
    visitor.press("Run the report")
    visitor.await_run()
    visitor.sees(MARKUP)
    visitor.judge("stat-47")
    page.pdf(path=visitor.screenshots / "stat-47.pdf")

    form = page.url
    figure = page.locator("button.figure").nth(3)
    count = int(figure.inner_text())
    figure.focus()
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text(
        "The people behind", timeout=PATIENCE_MS
    )
    visitor.await_run()
    expect(page.locator("tbody tr")).to_have_count(count)
    visitor.judge("records")

    page.goto(form)
    page.get_by_text("Make it final").click()
    page.get_by_label("Comment").fill("Checked against the county's lists.")
    visitor.press("Finalize")
    visitor.sees("Made final by admin")
    for name, start in [
        ("PDF", b"%PDF"),
        ("CSV", b"county,"),
        ("JSON", b"["),
        ("Parquet", b"PAR1"),
        ("Excel", b"PK"),
    ]:
        with page.expect_download() as download:
            visitor.link(name)
        assert download.value.suggested_filename.startswith("stat_47_2026-Q4")
        assert download.value.path().read_bytes().startswith(start), name
    with zipfile.ZipFile(download.value.path()) as workbook:
        assert any(
            b"New work registrants" in workbook.read(part)
            for part in workbook.namelist()
        )
    visitor.link("Due")
    expect(page.get_by_role("row", name="STAT 47").first).to_contain_text("Final")


def revises(visitor: Visitor) -> None:
    page = visitor.page
    visitor.link("Open STAT 47")
    visitor.link("Run again")
    visitor.press("Run the report")
    visitor.await_run()
    page.get_by_text("Make it final").click()
    visitor.press("Finalize")
    visitor.sees("revises a final run; say why")
    visitor.judge("finalize-refused")
    page.get_by_label("Comment").fill("Run again.")
    visitor.press("Finalize")
    visitor.link("See what changed")
    visitor.judge("changes")

    visitor.link("Reports")
    visitor.link("STAT 47")
    page.get_by_label("Quarter").fill("2027-Q1")
    page.get_by_label("Small cells").select_option("hide")
    visitor.press("Run the report")
    visitor.await_run()
    visitor.sees("Counts of 1 to 10 are left blank")
    visitor.judge("public")
    visitor.link("List those rows")
    visitor.judge("exceptions")


def browses(visitor: Visitor, demo: Demo) -> None:
    page = visitor.page
    visitor.link("Reports")
    visitor.judge("catalogue")
    for name, title in [
        ("spending", "Spending by program and county"),
        ("register", "Payroll register"),
    ]:
        visitor.link("Reports")
        visitor.link(title)
        page.get_by_label("From").fill("2025-10-01")
        page.get_by_label("To", exact=True).fill("2026-09-30")
        visitor.press("Run the report")
        visitor.await_run()
        expect(page.get_by_role("figure")).to_be_visible()
        visitor.judge(name)
    page.pdf(path=visitor.screenshots / "register.pdf", landscape=True)

    # Without its script, a run's page waits to be asked.
    page.route("**/progress.js", lambda route: route.abort())
    visitor.link("Reports")
    visitor.link("Cal-OAR measures")
    page.get_by_label("Month").fill("2026-03")
    page.get_by_label("up to date first").check()
    visitor.press("Run the report")
    visitor.sees("You can leave this page")
    visitor.judge("progress")
    page.unroute("**/progress.js")
    visitor.link("Check now")
    visitor.await_run()
    visitor.judge("measures")

    visitor.link("Run again")
    visitor.link("Schedule it")
    page.get_by_label("Name").fill(MARKUP)
    page.get_by_label("How often").select_option("QUARTERLY")
    page.get_by_label("First day").fill("2027-01-05")
    visitor.judge("schedule-form")
    visitor.press("Save the schedule")
    visitor.press(f"Pause {MARKUP}")
    visitor.sees("Paused")
    visitor.press("Take over Spending for the auditor")
    expect(page.get_by_role("row", name="Spending for the auditor")).to_contain_text(
        "admin"
    )
    visitor.judge("schedules")
    visitor.link("Past runs")
    visitor.judge("runs")

    visitor.link("SQL")
    visitor.press("Run the query")
    visitor.sees("Sacramento")
    visitor.judge("sql")
    with page.expect_download() as download:
        visitor.press("CSV")
    assert download.value.path().read_text().startswith("county_name,payments,gross")
    page.goto(demo.url.replace("/graphql", "/portal/runs/999999"))
    visitor.judge("not-found")
    visitor.press("Sign out")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()


def check(demo: Demo, node: Path, screenshots: Path) -> None:
    axe = (node / "node_modules" / "axe-core" / "axe.min.js").read_text()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=QUIET
        )
        visitor = Visitor(browser.new_page(), axe, screenshots)
        files_stat_47(visitor, demo)
        revises(visitor)
        browses(visitor, demo)
        browser.close()
    assert not visitor.complaints, "\n".join(visitor.complaints)
    print(
        f"Chromium: filed STAT 47, and axe-core has no serious finding on {visitor.judged} pages"
    )
