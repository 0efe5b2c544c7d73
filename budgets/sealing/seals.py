"""The seals of this installation: which one signs, opening it, and replacing it."""

from contextlib import suppress

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.views.decorators.debug import sensitive_variables

from accounts import audit
from accounts.access import require_role
from accounts.models import Department, User
from budgets.actions import Action
from budgets.models import Seal
from budgets.sealing.certificate_files import read_pkcs12
from budgets.sealing.encryption import decrypt_key, encrypt_key, secret_fits
from budgets.sealing.keys import SigningKey, fingerprint, self_issued_key, short_name, utc_text
from metrology.messages import BadInput

AUDITED = ("owner", "subject", "issuer", "fingerprint", "valid_until")


def current_seal(owner: User | None) -> Seal | None:
    return Seal.objects.filter(owner=owner, retired_at=None).first()


def has_personal_seal(user: User) -> bool:
    """A user with a personal seal is asked for its passphrase on signing.

    Unlike `seal_for`, this changes nothing.
    """
    return current_seal(user) is not None


def seal_for(user: User) -> Seal:
    """A user signs with their personal seal, or else with the department's.

    The department's is generated and renewed at need. That writes to the audit trail, so call this
    before a transaction takes other locks.
    """
    seal = current_seal(user) or current_seal(None)
    if seal is None or (seal.generated and seal.expired):
        with suppress(IntegrityError):  # another node was quicker
            _replace(seal, _generated(), by=None)
        seal = current_seal(None)
        assert seal
    if seal.expired and seal.owner_id:
        raise BadInput(
            "Your personal seal expired on %(time)s. Load a new one, or retire it.",
            code="seal-expired",
            time=utc_text(seal.valid_until),
        )
    if seal.expired:
        raise BadInput(
            "The department's seal expired on %(time)s. An admin must replace it.",
            code="seal-expired",
            time=utc_text(seal.valid_until),
        )
    return seal


@sensitive_variables()
def unlock(seal: Seal, passphrase: str = "") -> SigningKey:
    if seal.retired_at:
        raise BadInput("This seal is retired and signs no more.", code="seal-retired")
    key = decrypt_key(
        bytes(seal.encrypted_key),
        secret=settings.SECRET_KEY,
        passphrase=passphrase if seal.needs_passphrase else None,
    )
    certificate, *issuers = x509.load_pem_x509_certificates(seal.chain.encode())
    return SigningKey(key, certificate, tuple(issuers))


def opens_with_secret(seal: Seal) -> bool:
    return secret_fits(bytes(seal.encrypted_key), settings.SECRET_KEY)


def certificate_of(seal: Seal) -> x509.Certificate:
    return x509.load_pem_x509_certificates(seal.chain.encode())[0]


def sealed_certificates() -> list[x509.Certificate]:
    """The list has the certificate of every seal, retired ones too.

    Their issuers are left out, because those also certify other people.
    """
    return [certificate_of(seal) for seal in Seal.objects.only("chain")]


@sensitive_variables()
def load_department_seal(*, by: User, content: bytes, passphrase: str) -> Seal:
    require_role(by, "admin")
    key = read_pkcs12(content, passphrase, now=timezone.now())
    return _put_in_use(_unsaved(key), by=by)


@sensitive_variables()
def load_personal_seal(*, by: User, content: bytes, passphrase: str) -> Seal:
    require_role(by, "supervisor")
    key = read_pkcs12(content, passphrase, now=timezone.now())
    if not passphrase:
        raise BadInput(
            "A personal seal needs a passphrase. Export the file again with one.",
            code="passphrase-needed",
        )
    return _put_in_use(_unsaved(key, owner=by, passphrase=passphrase), by=by)


def issue_department_seal(*, by: User) -> Seal:
    require_role(by, "admin")
    return _put_in_use(_generated(), by=by)


@transaction.atomic
def retire_personal_seal(*, by: User) -> None:
    require_role(by, "supervisor")
    seal = current_seal(by)
    if seal and _retire(seal):
        _log_retirement(seal, by=by)


def _generated() -> Seal:
    return _unsaved(self_issued_key(Department.current().name, now=timezone.now()), generated=True)


def _unsaved(
    key: SigningKey,
    *,
    owner: User | None = None,
    passphrase: str | None = None,
    generated: bool = False,
) -> Seal:
    certificate = key.certificate
    return Seal(
        owner=owner,
        generated=generated,
        chain="".join(c.public_bytes(Encoding.PEM).decode() for c in (certificate, *key.issuers)),
        encrypted_key=encrypt_key(
            key.private_key, secret=settings.SECRET_KEY, passphrase=passphrase
        ),
        subject=short_name(certificate.subject),
        issuer=short_name(certificate.issuer),
        self_issued=certificate.subject == certificate.issuer,
        fingerprint=fingerprint(certificate),
        valid_from=certificate.not_valid_before_utc,
        valid_until=certificate.not_valid_after_utc,
    )


def _put_in_use(seal: Seal, *, by: User) -> Seal:
    twins = Seal.objects.filter(fingerprint=seal.fingerprint, retired_at=None)
    if twins.exclude(owner=seal.owner).exists():
        raise BadInput(
            "This certificate is already in use as somebody else's seal.", code="seal-in-use"
        )
    try:
        _replace(current_seal(seal.owner), seal, by=by)
    except IntegrityError:
        raise BadInput(
            "The seal was replaced at the same moment. Look at it again.",
            code="seal-replaced-meanwhile",
        ) from None
    return seal


@transaction.atomic
def _replace(old: Seal | None, new: Seal, *, by: User | None) -> None:
    """The constraint `one_current_seal` refuses this if `old` is no longer the current one."""
    retired = old is not None and _retire(old)
    new.save()
    if old and retired:
        _log_retirement(old, by=by)
    action = Action.SEAL_GENERATED if new.generated else Action.SEAL_LOADED
    audit.log(by=by, action=action, subject=new, after=audit.snapshot(new, AUDITED))


def _retire(seal: Seal) -> bool:
    in_use = Seal.objects.filter(pk=seal.pk, retired_at=None)
    return bool(in_use.update(retired_at=timezone.now(), encrypted_key=b""))


def _log_retirement(seal: Seal, *, by: User | None) -> None:
    before = audit.snapshot(seal, AUDITED)
    audit.log(by=by, action=Action.SEAL_RETIRED, subject=seal, before=before)
