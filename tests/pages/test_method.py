import pytest

from pages.shared import navigation
from tests.pages.reading import page_text


def test_the_sliders_change_the_sentence(open_page):
    app = open_page(navigation.METHOD)
    assert len(app.get("vega_lite_chart")) == 3
    for slider, value in zip(app.slider, (60.0, 0.5, 0.9, 10.0), strict=False):
        slider.set_value(value)
    assert "starts at 60, drops to 3, and recovers towards 30" in page_text(app.run())
    assert "after 6.9 months" in page_text(app)


@pytest.mark.parametrize("end", ["min", "max"])
def test_every_slider_can_go_to_its_end(open_page, end):
    app = open_page(navigation.METHOD)
    for slider in app.slider:
        slider.set_value(getattr(slider, end))
    assert len(app.run().get("vega_lite_chart")) == 3
