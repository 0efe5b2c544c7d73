"""RFC 3161 time stamps: asking a service for one, and checking one."""

import hashlib
import logging
import os
import socket
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

import aiohttp
from asn1crypto import cms, core, tsp
from cryptography import x509
from pyhanko.sign.timestamps import TimeStamper

from budgets.sealing.cms import checked_signer
from budgets.sealing.keys import utc_text
from metrology.messages import BadInput, Message, quoted

TIMEOUT_SECONDS = 10
MAX_ANSWER_BYTES = 20_000
MAX_CLOCK_DIFFERENCE = timedelta(minutes=15)

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Timestamp:
    time: datetime
    service: x509.Certificate


def read_timestamp(token: cms.SignedData, *, signature: bytes) -> Timestamp:
    """The token must be intact and stamp that signature, or this raises. Its issuer may be any."""
    imprint = _statement(token)["message_imprint"]
    digest = hashlib.new(imprint["hash_algorithm"]["algorithm"].native, signature).digest()
    return _checked(token, digest)


def _statement(token: cms.SignedData) -> tsp.TSTInfo:
    return token["encap_content_info"]["content"].parsed


def _checked(token: cms.SignedData, digest: bytes) -> Timestamp:
    content = bytes(token["encap_content_info"]["content"])
    service, _ = checked_signer(token, [content], content_type="tst_info")
    statement = _statement(token)
    if statement["message_imprint"]["hashed_message"].native != digest:
        raise ValueError("The time stamp is of something else.")
    return Timestamp(statement["gen_time"].native.astimezone(UTC), service)


class TimestampService(TimeStamper):
    """pyHanko's own client reads an answer of any length, and embeds it unchecked."""

    def __init__(self, url: str) -> None:
        super().__init__()
        self.url = url

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            return await self._stamp(message_digest, md_algorithm)
        except BadInput as refusal:
            # The rest of the address may hold a password.
            logger.error("No time stamp from %s: %s", urlsplit(self.url).hostname, refusal)
            raise

    async def _stamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        nonce, request = self.request_cms(message_digest, md_algorithm)
        answer = await self._ask(request.dump())
        try:
            _require_granted(answer)
            token = tsp.TimeStampResp.load(answer, strict=True)["time_stamp_token"]
            asked = _statement(token["content"])["nonce"].native
        except BadInput:
            raise
        except Exception as error:  # the parsers raise many kinds for rubbish
            raise _invalid(Message("Its answer is no time stamp, so check the address.")) from error
        if asked != nonce:
            raise _invalid(Message("Its answer is to another request."))
        try:
            stamp = _checked(token["content"], message_digest)
        except Exception as error:
            why = Message("The stamp is of something else, or its signature is broken.")
            raise _invalid(why) from error
        if abs(stamp.time - datetime.now(UTC)) > MAX_CLOCK_DIFFERENCE:
            raise BadInput(
                "The time-stamp service gives the time as %(time)s, so its clock or this "
                "server's is wrong. Nothing was signed.",
                code="timestamp-clock-differs",
                time=utc_text(stamp.time),
            )
        return token

    async def _ask(self, request: bytes) -> bytes:
        headers = {"Content-Type": "application/timestamp-query"}
        timeout = aiohttp.ClientTimeout(total=TIMEOUT_SECONDS, ceil_threshold=TIMEOUT_SECONDS + 1)
        try:
            async with (
                aiohttp.ClientSession(timeout=timeout, headers=headers, trust_env=True) as session,
                session.post(self.url, data=request, allow_redirects=False) as response,
            ):
                return await _body_of(response)
        except BadInput:
            raise
        except TimeoutError:
            raise BadInput(
                "The time-stamp service did not answer within %(seconds)s seconds. "
                "Nothing was signed.",
                code="timestamp-timeout",
                seconds=TIMEOUT_SECONDS,
            ) from None
        except (aiohttp.ClientError, OSError, ValueError) as error:
            raise BadInput(
                "The time-stamp service cannot be reached. %(why)s Nothing was signed.",
                code="timestamp-unreachable",
                why=_why_unreachable(error),
            ) from None


def _require_granted(answer: bytes) -> None:
    """A refusal has no token, without which the library does not read the answer."""
    status = core.Sequence.load(answer)[0]
    said = tsp.PKIStatusInfo.load(status.dump()).native
    if said["status"] not in ("granted", "granted_with_mods"):
        causes = [said["status"], *sorted(said["fail_info"] or ()), *(said["status_string"] or ())]
        raise _invalid(
            Message("It refused the request: %(cause)s.", cause=quoted(", ".join(causes)))
        )


def _invalid(why: Message) -> BadInput:
    return BadInput(
        "The time-stamp service did not answer with a valid time stamp. %(why)s "
        "Nothing was signed.",
        code="timestamp-invalid",
        why=why,
    )


def _why_unreachable(error: Exception) -> Message:
    """The error's own text is not repeated, because it may hold a password."""
    if isinstance(error, aiohttp.ClientConnectorCertificateError):
        cause = getattr(error.certificate_error, "verify_message", "")
        return Message("Its HTTPS certificate is not trusted (%(cause)s).", cause=cause)
    if isinstance(error, aiohttp.ClientSSLError):
        return Message("It does not speak HTTPS as this server does.")
    if isinstance(error, aiohttp.ClientProxyConnectionError | aiohttp.ClientHttpProxyError):
        return Message("The proxy does not answer, or refuses the connection.")
    if isinstance(getattr(error, "os_error", None), socket.gaierror):
        return Message("Its host name is not known.")
    if isinstance(error, ValueError):
        return Message("Its address is malformed.")
    if code := getattr(error, "errno", None):
        return Message("The connection failed (%(cause)s).", cause=os.strerror(code))
    return Message("It closed the connection, or its answer is not HTTP.")


async def _body_of(response: aiohttp.ClientResponse) -> bytes:
    if response.status != 200:
        raise BadInput(
            "The time-stamp service answered with HTTP status %(status)s. Nothing was signed.",
            code="timestamp-http-error",
            status=response.status,
        )
    body = b""
    async for chunk in response.content.iter_chunked(MAX_ANSWER_BYTES):
        body += chunk
        if len(body) > MAX_ANSWER_BYTES:
            raise BadInput(
                "The time-stamp service answered with more than %(limit)s kB. Nothing was signed.",
                code="timestamp-too-large",
                limit=MAX_ANSWER_BYTES // 1000,
            )
    return body
