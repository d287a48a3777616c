"""Each notebook in a real JupyterLab, in headless Chromium.

Without a browser these tests skip, unless SIGTOOLS_REQUIRE_BROWSER=1. If SIGTOOLS_SCREENSHOTS
names a folder, every page of every notebook is saved there, in the light and the dark theme.
"""

import importlib.util
import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[2]
LESSONS = sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb"))
LAPTOP = {"width": 1366, "height": 768}
PATIENCE = 180  # seconds; a limit for a hang, not a measure of speed
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keeps every cell in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "apputils-extension/themes": {"adaptive-theme": True},
}
NOTEBOOK = ".jp-NotebookPanel:not(.lm-mod-hidden)"
KERNEL_IS_IDLE = """() => {
    const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
    return kernel?.connectionStatus === "connected" && kernel.status === "idle";
}"""
# The kernel answers in order, so all that it was asked before has been sent by then.
ROUND_TRIP = """async () => {
    const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    await kernel.requestExecute({code: "", silent: true}).done;
}"""
COUNT_REDRAWS = """image => {
    image.redraws = 0;
    new MutationObserver(changes => image.redraws += changes.length)
        .observe(image, {attributeFilter: ["src"]});
}"""
PIXELS = """async image => {
    await image.decode();
    const canvas = document.createElement("canvas");
    [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
    canvas.getContext("2d").drawImage(image, 0, 0);
    return canvas.toDataURL();
}"""


def missing(reason):
    if os.environ.get("SIGTOOLS_REQUIRE_BROWSER") == "1":
        pytest.fail(f"SIGTOOLS_REQUIRE_BROWSER=1, but {reason}", pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    if (program := next(found, None)) is None:
        missing("there is no Chromium on PATH")
    for package in ("playwright", "jupyterlab"):
        if importlib.util.find_spec(package) is None:
            missing(f"{package} is not installed")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        started = playwright.chromium.launch(executable_path=program, args=QUIET)
        yield started
        started.close()


@dataclass
class Lab:
    url: str
    token: str

    def request(self, path, method="GET", signed=True):
        headers = {"Authorization": f"token {self.token}"} if signed else {}
        request = urllib.request.Request(self.url + path, method=method, headers=headers)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request, timeout=PATIENCE) as response:
            return json.loads(response.read() or "null")


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    """JupyterLab on loopback, with its token, on a copy of the notebooks and no user's settings."""
    home, token = tmp_path_factory.mktemp("lab"), secrets.token_hex(24)
    shutil.copytree(ROOT / "notebooks", home / "notebooks")
    for plugin, values in SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    env = os.environ | {name: str(home / folder) for name, folder in folders.items()}
    env |= {"JUPYTER_TOKEN": token, "PYTHONPATH": str(ROOT)}
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
        *("--ip=127.0.0.1", "--port=0", "--LabApp.expose_app_in_browser=True"),
        "--LabApp.extension_manager=readonly",
    ]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, cwd=home / "notebooks", env=env, stdout=log, stderr=log)
    try:
        running = Lab(address(server, home), token)
        yield running
        running.request("api/shutdown", "POST")
        server.wait(PATIENCE)
    finally:
        server.kill()
        server.wait()


def address(server, home):
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        for path in (home / "runtime").glob("jpserver-*.json"):
            if (text := path.read_text()).endswith("}"):
                return json.loads(text)["url"]
        time.sleep(0.1)
    pytest.fail(f"JupyterLab did not start:\n{(home / 'log').read_text()}")


@contextmanager
def opened(browser, lab, name):
    page = browser.new_page(viewport=LAPTOP, color_scheme="light")
    page.set_default_timeout(1000 * PATIENCE)
    try:
        workspace = secrets.token_hex(4)  # so that no earlier notebook is opened again
        page.goto(f"{lab.url}lab/workspaces/{workspace}/tree/{name}?token={lab.token}")
        page.wait_for_function(KERNEL_IS_IDLE)
        yield page
    finally:
        page.close()
        for session in lab.request("api/sessions"):
            lab.request(f"api/sessions/{session['id']}", "DELETE")


def command(page, name):
    page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)


def nudge(explorer):
    """Move the first slider one step, or else the first switch, tick box or list."""
    handles = explorer.locator(".noUi-target:not([disabled]) .noUi-handle:visible")
    buttons = explorer.locator(".widget-toggle-button:visible, input[type=checkbox]:visible")
    if handles.count():
        now, most = (handles.first.get_attribute(f"aria-value{end}") for end in ("now", "max"))
        handles.first.press("ArrowLeft" if now == most else "ArrowRight")
    elif buttons.count():
        buttons.first.click()
    else:
        menu = explorer.locator("select:visible").first
        menu.select_option(index=menu.evaluate("m => (m.selectedIndex + 1) % m.length"))


def save_screenshots(page, name):
    if not (folder := os.environ.get("SIGTOOLS_SCREENSHOTS")):
        return
    scroller = page.locator(f"{NOTEBOOK} .jp-WindowedPanel-outer")
    for theme, light in (("light", "true"), ("dark", "false")):
        page.emulate_media(color_scheme=theme)
        page.wait_for_selector(f"body[data-jp-theme-light={light}]", state="attached")
        page.wait_for_selector("#jupyterlab-splash", state="detached")
        height, step = scroller.evaluate("box => [box.scrollHeight, box.clientHeight - 60]")
        for number, top in enumerate(range(0, height - step, step)):
            scroller.evaluate("(box, top) => box.scrollTo(0, top)", top)
            page.screenshot(path=Path(folder) / f"{Path(name).stem}-{theme}-{number:02}.png")


def test_the_server_asks_for_its_token(lab):
    assert lab.url.startswith("http://127.0.0.1:")
    assert lab.request("api/contents")["type"] == "directory"
    with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
        lab.request("api/contents", signed=False)
    refusal.value.close()


@pytest.mark.parametrize("name", LESSONS)
def test_notebook_runs_and_each_explorer_redraws_once(name, browser, lab):
    from playwright.sync_api import expect

    cells = nbformat.read(ROOT / "notebooks" / name, 4).cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    with opened(browser, lab, name) as page:
        command(page, "notebook:clear-all-cell-outputs")
        command(page, "notebook:run-all-cells")
        faults = page.locator("[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror")
        assert faults.all_inner_texts() == []
        expect(page.locator(".jp-CodeCell .jp-InputPrompt").last).to_have_text(f"[{len(code)}]:")
        explorers = page.locator(".sigtools-explorer")
        expect(explorers).to_have_count(sum(source.count("show.explore(") for source in code))
        assert explorers.count()
        for explorer in explorers.all():
            image = explorer.locator("img.widget-image").first
            expect(image).to_be_visible()
            before, images = image.evaluate(PIXELS), page.locator(".jp-OutputArea img").count()
            image.evaluate(COUNT_REDRAWS)
            nudge(explorer)
            page.wait_for_function("image => image.redraws > 0", arg=image.element_handle())
            page.evaluate(ROUND_TRIP)
            assert image.evaluate(PIXELS) != before
            assert image.evaluate("image => image.redraws") == 1
            assert page.locator(".jp-OutputArea img").count() == images
            assert explorer.get_by_role("alert").count() == 0
            assert explorer.evaluate("box => box.scrollWidth <= box.clientWidth + 1")
        save_screenshots(page, name)
        assert faults.all_inner_texts() == []


def test_a_link_in_the_map_opens_its_section(browser, lab):
    from playwright.sync_api import expect

    with opened(browser, lab, LESSONS[0]) as page:
        link = page.locator("td a", has_text="Comparing systems").first
        expect(link).to_have_attribute("href", re.compile("/files/"))  # JupyterLab has adopted it
        link.click()
        expect(page.locator(f"{NOTEBOOK} h2", has_text="Comparing systems")).to_be_in_viewport()
