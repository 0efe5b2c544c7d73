import pytest

from tests.pictures.tutorial import PICTURES, follow_tutorial, printed_readings
from tests.support.examples import example
from tests.support.servers import serving


def test_the_tutorial_prints_the_readings_of_the_example_record():
    shampoo = example("shampoo")

    assert printed_readings() == [
        shampoo[part]["readings"] for part in ("tare", "density", "gross")
    ]


@pytest.mark.browser
@pytest.mark.system
def test_the_tutorial_leads_from_the_login_to_a_verified_report(new_page, tmp_path):
    with serving("demo") as server:
        follow_tutorial(new_page(server.url), tmp_path)

    assert sorted(picture.stem for picture in tmp_path.iterdir()) == sorted(PICTURES)
