"""A planner's steps in a browser.

Streamlit shows nothing between a click and the start of its rerun, so no helper can wait for "the rerun".
Each step waits for its own target instead, which shows that the rerun which draws it has begun, and then for the page
to come to rest. Where the next target is already there, first `expect` something that the last step brings about.
"""

from tests.browser import until

# Nothing runs, loads or is about to be replaced, and a second frame has passed with the target in the same place.
AT_REST = """async target => {
    const frame = () => new Promise(requestAnimationFrame);
    const busy = () => document.querySelector(
        '.stApp:not([data-test-script-state=notRunning]), [data-stale=true], [data-testid=stSkeleton]');
    const place = () => JSON.stringify(target.getBoundingClientRect());
    target.scrollIntoView({block: 'center', behavior: 'instant'});
    const before = place();
    await frame();
    await frame();
    return target.isConnected && !busy() && place() === before;
}"""


def at_rest(target):
    """In view and still.

    Playwright would scroll and click within one frame. The browser reports the scroll a frame later, and a list that
    the click has just opened closes on that report.
    """
    until(lambda: target.evaluate(AT_REST), "the page to come to rest")
    return target


def press(page, name, role="button"):
    at_rest(page.get_by_role(role, name=name, exact=True).filter(visible=True).first).click()


def tick(page, text):
    at_rest(page.get_by_text(text, exact=True)).click()


def go(page, name):
    at_rest(page.get_by_test_id("stSidebarNav").get_by_text(name, exact=True)).click()


def choose(page, box, option):
    at_rest(page.get_by_role("combobox", name=box)).click()
    page.get_by_role("option", name=option).click()


def figure(page, name):
    metric = page.get_by_test_id("stMetric").filter(has=page.get_by_text(name, exact=True))
    return metric.get_by_test_id("stMetricValue")
