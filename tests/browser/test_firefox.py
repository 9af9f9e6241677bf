"""One workflow in an ordinary Firefox. Playwright drives only its own build, so this uses Marionette."""

import pytest

from tests.browser.page import SETTLED
from tests.firefox import locate
from tests.support import free_port, until

pytestmark = pytest.mark.slow

UNCAUGHT = """
const isError = one => one instanceof Ci.nsIScriptError && !(one.flags & (one.warningFlag | one.infoFlag));
const errors = Services.console.getMessageArray().filter(isError);
return errors.filter(one => one.sourceName.startsWith(arguments[0])).map(one => one.errorMessage);
"""
THROW = "document.head.append(Object.assign(document.createElement('script'), {text: 'throw Error(42)'}))"


class Firefox:
    def __init__(self, driver):
        self.driver = driver

    def run(self, script):
        return self.driver.execute_script(f"return {script}", sandbox=None)

    def settle(self):
        for _ in range(3):
            until(lambda: self.run(f"({SETTLED})(true)"), 150)

    def press(self, name):
        path = f'//button[normalize-space()="{name}"]'
        until(lambda: [x for x in self.driver.find_elements("xpath", path) if x.is_displayed()])[-1].click()
        self.settle()

    def says(self, id, words):
        return until(lambda: words in self.driver.find_element("id", id).text, 60)

    def errors(self, origin):
        with self.driver.using_context("chrome"):
            return self.driver.execute_script(UNCAUGHT, [origin])


@pytest.fixture
def firefox(tmp_path):
    from marionette_driver.marionette import Marionette  # only make test-all installs it

    driver = Marionette(
        bin=locate(),
        port=free_port(),
        headless=True,
        gecko_log=str(tmp_path / "firefox.log"),
        app_args=["--remote-allow-system-access"],
    )
    driver.start_session()
    driver.set_window_rect(width=1440, height=1000)
    yield Firefox(driver)
    driver.quit()
    driver.cleanup()


def test_a_real_sea_is_explained_pressed_and_kept_in_firefox(firefox, server):
    firefox.driver.navigate(f"{server.url}lab/")
    firefox.settle()
    firefox.press("A real sea")
    assert firefox.says("headline", "Benthic microbes")
    assert firefox.run("document.getElementById('graph')._cyreg.cy.nodes().length") == 53
    firefox.press("Benthic microbes and Benthic detritus")
    assert firefox.says("topic", "310 times")
    firefox.press("Lasting press")
    firefox.press("Fishing of Walleye pollock stops?")
    assert firefox.says("topic", "Walleye pollock")
    firefox.driver.refresh()
    firefox.settle()
    assert firefox.says("topic", "Walleye pollock")
    assert firefox.run("document.querySelectorAll('#press-plot .point').length") > 10
    firefox.run(THROW)  # to show that an error would be seen
    assert until(lambda: firefox.errors(server.url), 10) == ["Error: 42"]
