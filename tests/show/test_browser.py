"""The page in headless Chromium, on the screen and on paper."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on the PATH")

# The report allows no script, so a page around it takes the measurements.
FRAME = """<meta charset="utf-8"><pre></pre><script>
function measure(frame) {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const pen = document.createElement("canvas").getContext("2d", {willReadFrequently: true});
  pen.font = "20px " + frame.contentWindow.getComputedStyle(page.body).fontFamily;
  const glyph = sign => {
    pen.clearRect(0, 0, 30, 30); pen.fillText(sign, 2, 22); return pen.getImageData(0, 0, 30, 30).data.join();
  };
  const box = glyph("\\u{10FFFD}");
  document.querySelector("pre").textContent = JSON.stringify({
    name: page.querySelector("h1").textContent,
    title: page.title,
    injected: all("script, #mine").length,
    bottoms: all("#verdict, .summary, .warnings").map(part => part.getBoundingClientRect().bottom),
    widths: all("img").map(picture => picture.complete && picture.naturalWidth && picture.clientWidth),
    overflowing: all("html, .sheet").filter(part => part.scrollWidth > part.clientWidth + 1).length,
    missing: [...new Set(page.body.innerText)].filter(sign => /\\S/.test(sign) && glyph(sign) == box).join(""),
  });
}
</script><iframe src="ADDRESS" width="WIDTH" height="720" onload="measure(this)"></iframe>"""


def chromium(tmp_path, *arguments):
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += " --disable-component-update" + " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [CHROMIUM, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True).stdout


def measured(report, tmp_path, width):
    frame = tmp_path / "frame.html"
    frame.write_text(FRAME.replace("ADDRESS", report.as_uri()).replace("WIDTH", str(width)), "utf-8")
    dump = chromium(tmp_path, "--allow-file-access-from-files", "--dump-dom", frame.as_uri())
    return json.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", dump)[1]))


def test_the_first_screen_holds_the_verdict_and_every_warning(folder, markup, tmp_path):
    found = measured(folder / "report.html", tmp_path, 1280)
    assert (found["name"], found["title"], found["injected"]) == (markup, markup, 0)
    assert len(found["bottoms"]) == 3 and max(found["bottoms"]) < 720
    assert len(found["widths"]) > 30 and min(found["widths"]) > 250
    assert not found["overflowing"]


def test_japanese_lacks_no_glyph(without_opengl, tmp_path):
    if not (shutil.which("fc-list") and subprocess.run(["fc-list", ":lang=ja"], capture_output=True).stdout):
        pytest.skip("needs a Japanese font that fc-list knows, such as fonts-noto-cjk")
    # At 15 px a letter, this is as wide as A4 at the print size.
    found = measured(without_opengl, tmp_path, 880)
    assert (found["missing"], found["overflowing"]) == ("", 0)


def test_it_prints_on_a4(folder, tmp_path):
    pdf = tmp_path / "report.pdf"
    chromium(tmp_path, "--no-pdf-header-footer", f"--print-to-pdf={pdf}", (folder / "report.html").as_uri())
    sheets = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf.read_bytes())
    assert 10 <= len(sheets) <= 18
    assert all((float(width), float(height)) == pytest.approx((595.3, 841.9), abs=1) for width, height in sheets)
