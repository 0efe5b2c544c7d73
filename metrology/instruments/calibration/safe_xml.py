"""A parser for XML from outside.

It refuses a DTD, so it expands no entities and fetches nothing. Size, depth and markup have limits.
"""

import codecs
import re
from xml.etree.ElementTree import Element, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from metrology.messages import BadInput, check_size
from metrology.reading.encoding import decode_text

MAX_XML_BYTES = 10_000_000  # a certificate may carry its own PDF
MAX_DEPTH = 50
MAX_MARKUP = 100_000  # tags and attributes

_DECLARED = re.compile(rb"<\?xml[^>]{0,100}encoding=[\"']((?:iso-8859|windows)-\d+)", re.IGNORECASE)


class _ShallowTree(TreeBuilder):
    depth = 0

    def start(self, tag: str, attrs: dict[str, str], /) -> Element:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise BadInput(
                "The XML is nested more than %(limit)s levels deep.",
                code="nested-too-deep",
                limit=MAX_DEPTH,
            )
        return super().start(tag, attrs)

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag)


def parse_xml(data: bytes) -> Element:
    check_size(data, MAX_XML_BYTES)
    if data.count(b"<") + data.count(b"=") > MAX_MARKUP:
        raise BadInput(
            "The XML has more than %(limit)s tags and attributes.",
            code="xml-too-many-tags",
            limit=MAX_MARKUP,
        )
    parser = DefusedXMLParser(target=_ShallowTree(), forbid_dtd=True)
    try:
        parser.feed(_decoded(data).lstrip())
        root: Element = parser.close()
    except DefusedXmlException as error:
        raise BadInput(
            "XML with a DOCTYPE or entities is not read.", code="xml-has-doctype"
        ) from error
    except ParseError as error:
        line, column = error.position
        raise BadInput(
            "The XML is damaged at line %(line)s, column %(column)s.",
            code="xml-malformed",
            line=line,
            column=column + 1,
        ) from error
    return root


def _decoded(data: bytes) -> str:
    """The declared encoding is believed only if it is a code page.

    Editors change a file's encoding and leave its declaration as it was.
    """
    if declared := _DECLARED.match(data):
        try:
            return codecs.decode(data, declared[1].decode())
        except (LookupError, UnicodeDecodeError):
            pass
    return decode_text(data)
