import pytest

from metrology.messages import BadInput
from metrology.reading.protocols import PROTOCOLS, NotAWeighing, read_line


@pytest.mark.parametrize(
    ("protocol", "line", "grams"),
    [
        ("mt-sics", "S S     512.37 g\r\n", "512.37"),
        ("mt-sics", "S S    512.4   g\r\n", "512.4"),
        ("mt-sics", "S S      1.085 kg\r\n", "1085"),
        ("mt-sics", "S S     -41.20 mg\r\n", "-0.04120"),
        ("mt-sics", "S S     51\x132.\x1137 g\r\n", "512.37"),
        ("mt-sics", "N       0.3746 g\r\n", "0.3746"),
        ("mt-sics", "        0.3746 g\r\n", "0.3746"),
        ("sbi", "2026-05-11 09:02:10\t+   512.37 g  \r\n", "512.37"),
        ("kern-ew", "+0512.37 G S\r\n", "512.37"),
        ("sbi", "+   512.37 g  \r\n", "512.37"),
        ("sbi", "+    1.085 g  \r\n", "1.085"),
        ("sbi", "      0.00 g  \r\n", "0.00"),
        ("sbi", "N     +  512.3[7]g  \r\n", "512.37"),
        ("sbi", "G#    -   0.0125 kg \r\n", "-12.5"),
        ("kern", "      512.37 g  \r\n", "512.37"),
        ("kern", "M-      2.50 g  \r\n", "-2.50"),
        ("kern", "+0512.3/7 G S\r\n", "512.37"),
        ("kern", "+000512  GGS\r\n", "512"),
        ("kern", "+001.085KG S\r\n", "1085"),
        ("kern", "ST,GS 1.085KG\r\n", "1085"),
        ("kern", "ST,NT,+001.085,kg\r\n", "1085"),
        ("kern", "S S     512.37 g\r\n", "512.37"),
        ("and", "ST,+00512.37  g\r\n", "512.37"),
        ("and", "\x06ST,+00512,37  g\r", "512.37"),
        ("and", "ST,OK,+0001.085 kg\r\n", "1085"),
        ("and", "LINE-2,No,007,2026/03/02,08:15:00,ST,+00512.37,  g\r\n", "512.37"),
        ("and", "ST;-00002,50;  g\r\n", "-2.50"),
        ("and", "ST\t+00512.37\t  g\r\n", "512.37"),
        ("and", "WT    +512.37  g\r\n", "512.37"),
        ("and", "+   512.37 g  \r\n", "512.37"),
        ("and", "S     512.37 g\r\n", "512.37"),
        ("ohaus", "      512.37 g     \r\n", "512.37"),
        ("ohaus", "-   0.125 kg    NET\r\n", "-125"),
        ("ohaus", "     512.37 g   01:10:00\r\n", "512.37"),
        ("ohaus", "Gross:     512.37 g G\r\n", "512.37"),
        ("radwag", "S        512.37 g  \r\n", "512.37"),
        ("radwag", "SUI  -    0.125 kg \r\n", "-125"),
        ("radwag", "      512.3[7] g  \r\n", "512.37"),
    ],
)
def test_a_stable_weighing_gives_its_grams_with_all_their_digits(protocol, line, grams):
    assert str(read_line(line, protocol)) == grams


@pytest.mark.parametrize(
    ("protocol", "line", "name"),
    [
        ("mt-sics", "S D     512.37 g", "not stable"),
        ("mt-sics", "S M       0.37 g", "minimum weight"),
        ("mt-sics", "12.37 g", "this protocol"),
        ("mt-sics", "T      12.30 g", "tare"),
        ("mt-sics", "S +", "overloaded"),
        ("mt-sics", "S -", "underloaded"),
        ("mt-sics", "S I", "busy"),
        ("mt-sics", "S S  Error 10b", "error"),
        ("mt-sics", "EL", "cannot carry out"),
        ("mt-sics", "TI S      12.30 g", "tare"),
        ("mt-sics", "S S         24 PCS", "piece count"),
        ("mt-sics", "S S      18.07 oz", "unit “oz”"),
        ("mt-sics", 'I2 A "Example 5100.00 g"', "type"),
        ("mt-sics", "S S     512.37 gS S     512.38 g", "this protocol"),
        ("mt-sics", "S S     5\x002.37 g", "this protocol"),
        ("sbi", "+   512.37    ", "not stable"),
        ("sbi", "      H       ", "overloaded"),
        ("sbi", "Stat     ERR 320    ", "error"),
        ("sbi", "Stat     APP.ERR    ", "error"),
        ("sbi", "Stat     Cal.Int.   ", "adjusted"),
        ("sbi", "T2    +    14.10 g  ", "tare"),
        ("sbi", "Total +  1024.74 g  ", "total"),
        ("sbi", "wRef  +     2.14 g  ", "“wRef”"),
        ("sbi", "+     98.2 %  ", "percentage"),
        ("kern", "      512.37    ", "not stable"),
        ("kern", "           Error", "error"),
        ("kern", "+0512.37 G U", "not stable"),
        ("kern", "+0512.37 G  ", "does not say"),
        ("kern", "+0512.37 G E", "range"),
        ("kern", "+1024.74 GTS", "total"),
        ("kern", "+0512.37GR S", "unit “gr”"),
        ("kern", "US,GS 1.085KG", "not stable"),
        ("kern", "ST,TR,+000.012  kg", "tare"),
        ("and", "US,+00512.37  g", "not stable"),
        ("and", "SD    512.37 g", "not stable"),
        ("and", "+   512.37    ", "not stable"),
        ("and", "+00512.37", "does not say"),
        ("and", "OL,-9999999E+19", "underloaded"),
        ("and", "QT,+00000024 PC", "piece count"),
        ("and", "EC,E01", "error"),
        ("and", "PT,+00014.10  g", "tare"),
        ("and", "\x06", "acknowledged"),
        ("ohaus", "      512.37 g    ? N", "not stable"),
        ("ohaus", "       14.10 g      T", "tare"),
        ("ohaus", "Tare:      14.10 g", "tare"),
        ("ohaus", "     1024.74 g TOTAL", "total"),
        ("ohaus", "      512.37 g      WET WT", "“WET WT”"),
        ("ohaus", "Err 8.3", "overloaded"),
        ("radwag", "SI ?     512.37 g  ", "not stable"),
        ("radwag", "v      0.000 kg ", "underloaded"),
        ("radwag", "S A", "acknowledged"),
        ("radwag", "S E", "in time"),
        ("radwag", "OT      14.10 g   ", "tare"),
        ("radwag", "SU        5.025 N  ", "unit “n”"),
    ],
)
def test_any_other_line_is_refused_by_name(protocol, line, name):
    with pytest.raises(NotAWeighing, match=name):
        read_line(line + "\r\n", protocol)


@pytest.mark.parametrize(
    ("protocol", "line", "grams"),
    [
        ("and", "US,+0001.085 kg", 1085),
        ("sbi", "+    1.085    ", None),
        ("radwag", "^      0.000 kg ", None),
        ("mt-sics", "T S      14.00 g", None),
    ],
)
def test_a_refusal_carries_the_load_only_where_the_line_tells_it(protocol, line, grams):
    with pytest.raises(NotAWeighing) as refusal:
        read_line(line, protocol)
    assert refusal.value.grams == grams


def test_a_kern_ew_has_two_stop_bits():
    assert (PROTOCOLS["kern-ew"].port.stop_bits, PROTOCOLS["kern"].port.stop_bits) == (2, 1)


def test_the_protocols_have_the_names_that_the_command_promises():
    assert list(PROTOCOLS) == ["mt-sics", "sbi", "kern", "and", "ohaus", "radwag", "kern-ew"]
    with pytest.raises(BadInput, match="not a known protocol"):
        read_line("S S 1 g", "morse")
