"""Uses the playground as a visitor would."""

import os
import subprocess
from pathlib import Path

from browser import Browser

PROGRAM, INPUT = "#program textarea", "#input textarea"
SETTLED = "#result:not(.waiting)"


def picture(browser, name):
    if "SCREENSHOTS" in os.environ:
        Path(os.environ["SCREENSHOTS"], f"{name}.png").write_bytes(browser.screenshot())


def every_example(browser):
    titles = browser.value("[...document.querySelectorAll('#example option')].map(each => each.text)")
    assert len(titles) > 10
    for title in titles:
        browser.choose("#example", title)
        for view in range(browser.on("#views", "childElementCount")):
            browser.click(f"#views :nth-child({view + 1})")
            assert browser.wait(SETTLED), title
            status = browser.wait("#status")
            assert status == ("1 error" if "mistake" in title else "✓ No errors"), (title, status)


def transformation(browser):
    browser.wait(SETTLED, "<h1>The Harbour</h1>")
    assert browser.wait("#program .keyword") == "schema"
    browser.on(PROGRAM, "focus()")
    cursor = browser.on(PROGRAM, "value").index("dishes -> item")
    browser.on(PROGRAM, f"setSelectionRange({cursor}, {cursor})")
    browser.wait("#explanation", "dishes : {Menu.<dish>+}")
    picture(browser, "playground")
    assert "\n  <h1>" in browser.wait(SETTLED)
    browser.click("#indent")
    browser.wait(SETTLED, "<page><h1>")
    browser.click("#indent")
    browser.replace_text(INPUT, '<menu place="Pier"><course><name>Tea</name></course></menu>')
    browser.wait(SETTLED, "<h1>Pier</h1>")
    browser.replace_text(INPUT, '<menu place="Pier">\n  <drink/>\n</menu>')
    browser.wait("#input .message", "drink")
    browser.click("#reset")
    browser.wait(SETTLED, "The Harbour")


def completion(browser):
    browser.on(PROGRAM, "focus()")
    cursor = browser.on(PROGRAM, "value").index("</page>")
    browser.on(PROGRAM, f"setSelectionRange({cursor}, {cursor})")
    browser.call("Input.insertText", text="<")
    browser.wait(".completions:not([hidden])")
    offered = browser.value("[...document.querySelectorAll('[role=option]')].map(each => each.firstChild.data)")
    assert sorted(offered) == ["h2", "p", "ul"], offered
    picture(browser, "completion")
    browser.call("Input.dispatchKeyEvent", type="keyDown", key="Enter")
    browser.call("Input.insertText", text="Bread")
    browser.wait(SETTLED, "<h2>Bread</h2>")
    browser.click("#reset")


def inline_errors(browser):
    browser.choose("#example", "A mistake that the checker finds")
    browser.wait("#program .line.error .message")
    browser.wait(SETTLED, "<ul/>")
    picture(browser, "mistake")
    browser.click("#files :nth-child(2)")
    browser.replace_text(PROGRAM, browser.on(PROGRAM, "value").replace("dish*", "dish+"))
    browser.wait("#input .message")

    browser.choose("#example", "Plain ML")
    browser.replace_text(PROGRAM, 'let smile = "😀" ^ missing')
    assert browser.wait("#program .squiggle") == "missing"
    browser.click("#result .diagnostic")
    assert browser.value("getSelection().toString()") == "missing"


def files(browser):
    browser.choose("#example", "Plain ML")
    browser.replace_text(PROGRAM, 'import   M="more.bdy";;M.answer')
    browser.wait(SETTLED, "no tab named more.bdy")
    browser.click("#format")
    browser.wait("#program", 'import M = "more.bdy"')
    browser.click("#add")
    browser.call("Input.insertText", text="more.bdy")
    browser.call("Input.dispatchKeyEvent", type="keyDown", key="Enter")
    browser.call("Input.insertText", text="let answer = 6 * 7")
    browser.wait(SETTLED, "42")
    browser.value("document.body.classList.add('before')")
    browser.call("Page.reload")
    browser.wait("body:not(.before)")
    browser.wait(SETTLED, "42")
    browser.click("#files :nth-child(2)")
    browser.click("#remove")
    browser.wait(SETTLED, "no tab named more.bdy")


def limits_and_markup(browser):
    browser.choose("#example", "Plain ML")
    markup = "<script>window.ran = 1</script><img src=x onerror='window.ran = 1'>"
    browser.replace_text(PROGRAM, f'let () = print_endline "{markup}"')
    assert browser.wait(SETTLED, "<script>").strip() == markup
    browser.replace_text(PROGRAM, 'let rec spin n = spin n;;\nprint_endline "before"; spin 0')
    assert "before" in browser.wait(SETTLED, "time limit")

    browser.choose("#example", "λREG")
    browser.replace_text(PROGRAM, f'(\\x.x) "{markup}"')
    browser.wait(SETTLED, markup)
    browser.click("#views :nth-child(3)")
    browser.wait(f"{SETTLED} .proof", markup)
    assert browser.value("window.ran") is None
    assert browser.value("document.querySelectorAll('main script, main img').length") == 0


def stepper(browser):
    now = f"{SETTLED} .step.now .term"
    browser.choose("#example", "λ-calculus")
    browser.choose("#strategy", "normal")
    for _ in range(3):
        browser.wait(now)
        browser.click("#step")
    browser.wait(now)
    picture(browser, "stepper")
    browser.replace_text(PROGRAM, "(\\n. n * n) (3 + 4)")
    browser.wait(now, "(λn.n * n) (3 + 4)")
    # Normal order would call the function; a click on the argument reduces that instead.
    browser.click(".step.now .redex .redex")
    browser.wait(now, "(λn.n * n) 7")
    browser.click("#back")
    browser.wait(now, "(3 + 4)")
    browser.click("#step")
    browser.wait(now, "(3 + 4) * (3 + 4)")
    browser.click("#finish")
    browser.wait(f"{SETTLED} .ending", "finished after 4 steps")
    assert browser.wait(now) == "49"

    browser.choose("#example", "Unbind and rebind")
    browser.choose("#system", "static")
    browser.click("#views :nth-child(3)")
    browser.wait(f"{SETTLED} .proof .inference", "ST-Rebind")
    browser.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": "dark"}])
    picture(browser, "derivation")


def main():
    command = [os.environ["BINDERY"], "play", "--time-limit", "5"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            with Browser() as browser:
                size = {"width": 1200, "height": 710, "deviceScaleFactor": 1, "mobile": False}
                browser.call("Emulation.setDeviceMetricsOverride", **size)
                browser.call("Page.navigate", url=server.stdout.readline().strip())
                for part in [transformation, completion, every_example, inline_errors, files, limits_and_markup, stepper]:
                    part(browser)
                    assert not browser.errors, browser.errors
        finally:
            server.terminate()
    print("the playground works in Chromium")


if __name__ == "__main__":
    main()
