import shutil

import pytest
from matplotlib.figure import Figure


@pytest.fixture
def ax():
    return Figure(layout="constrained").add_subplot()


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs a browser: install Chromium")
    driver = pytest.importorskip("playwright.sync_api", reason="needs playwright, from [test]")
    quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
    with driver.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture
def visit(browser):
    """Open a file. The test fails if the page asks for anything else, or reports an error."""
    context, faults = browser.new_context(offline=True), []

    def visit(path):
        page, address = context.new_page(), path.resolve().as_uri()
        page.on("request", lambda r: r.url == address or r.url[:5] == "data:" or faults.append(r))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(address)
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        return page

    yield visit
    context.close()
    assert faults == []
