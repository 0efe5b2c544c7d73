"""All installations share these. `docs/reference/settings.md` lists their environment."""

import os
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from fillcheck import installation, silence

_package = Path(__file__).parent
ASSETS = _package if (_package / "templates").is_dir() else _package.parent  # wheel or checkout

DEMO = installation.is_demo()
DEBUG = False
ON_DEVICE = False  # in a browser's worker, on a copy of the data
TYPESET_APART = False  # a server turns this on; a command has nobody to keep waiting
SECRET_KEY = installation.secret_key()

# The address under which people reach this installation, if it is not this computer's own.
PUBLIC_URL = installation.public_url()
BEHIND_HTTPS = PUBLIC_URL.startswith("https://")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if PUBLIC_URL:
    from django.http.request import split_domain_port  # slow to import, for a quick command

    ALLOWED_HOSTS.append(split_domain_port(urlsplit(PUBLIC_URL).netloc)[0])
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = BEHIND_HTTPS
if BEHIND_HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CSRF_FAILURE_VIEW = "fillcheck.errors.csrf_failure"

MAX_REQUEST_BYTES = 60_000_000  # two files of the largest size, and their form
DATA_UPLOAD_MAX_MEMORY_SIZE = 6_000_000  # a form without files; an import's preview carries one
DATA_UPLOAD_MAX_NUMBER_FIELDS = 2000
DATA_UPLOAD_MAX_NUMBER_FILES = 20

INSTALLED_APPS = [
    "fillcheck",
    "office",
    "inspections",
    "budgets",
    "instruments",
    "accounts",
    "common",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_otp",
    "django_otp.plugins.otp_totp",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "fillcheck.middleware.content_security_policy",
    "fillcheck.middleware.release_header",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "fillcheck.middleware.RequestLimitsMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "accounts.middleware.DepartmentMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "fillcheck.urls"
WSGI_APPLICATION = "fillcheck.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "fillcheck.context_processors.installation",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

_database: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": installation.sqlite_file(),
    "CONN_MAX_AGE": 600,
}
if os.environ.get("DATABASE_URL"):
    _database = installation.database_from_environment()
if _database["ENGINE"].endswith("sqlite3"):
    # Writers queue for the lock, and a reading is on the disk before it is acknowledged.
    _database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    _database["OPTIONS"] = silence.CLIENT_OPTIONS | _database.get("OPTIONS", {})
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_AGE = 12 * 60 * 60
# Browsers share cookies between the ports of one host.
SESSION_COOKIE_NAME = "fillcheck_demo_session" if DEMO else "fillcheck_session"

# A whole office shares one address, so the lock is on the account.
AXES_LOCKOUT_PARAMETERS = ["username"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_USERNAME_CALLABLE = "accounts.lockout.counted_name"
AXES_LOCKOUT_CALLABLE = "accounts.lockout.locked_page"
AXES_DISABLE_ACCESS_LOG = True
SILENCED_SYSTEM_CHECKS = ["axes.W006"]  # it asks for a lock on the address too
OTP_TOTP_ISSUER = "Fillcheck"
OTP_TOTP_THROTTLE_FACTOR = 0  # a wrong code counts towards the lock-out instead

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("de", "Deutsch"), ("sr-latn", "Srpski")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
FORMAT_MODULE_PATH = "fillcheck.formats"
LOCALE_PATHS = [ASSETS / "locale"]
TIME_ZONE = "UTC"  # pages use the department's

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # nothing to collect, and nothing written beside the program
WHITENOISE_MAX_AGE = (
    0  # browsers keep a file but ask whether it changed, so an upgrade shows at once
)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "()": "fillcheck.logs.DiscreetFormatter",
            "secrets": [SECRET_KEY, _database.get("PASSWORD")],
        }
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "axes": {"level": "ERROR"},
        "psycopg": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
