import re

from playwright.sync_api import expect

from tests.support import COURSE, GAZETTEER


def test_the_open_page_and_the_moment_have_identifiers_that_lead_back(visit):
    visitor = visit(f"/books/{GAZETTEER}/read/T00003_00")
    visitor.choose("书签")
    visitor.page.locator(".cite-here summary").click()
    visitor.follow(visitor.page.get_by_role("link", name=re.compile(r"T1F23\.\d+\.t3$")))
    visitor.expect_page("T00003_00")
    visitor.page.goto(f"/courses/{COURSE}/2?t=4")
    expect(visitor.page.locator("[data-cdoi]")).to_have_attribute("href", re.compile(r"/cdoi/108.*m2\.000004$"))
