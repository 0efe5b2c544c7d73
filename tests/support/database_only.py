"""This pytest plug-in keeps only the tests that are worth running on a second engine."""


def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if not _is_kept(item)])
    items[:] = filter(_is_kept, items)


def _is_kept(item):
    names = {*item.fixturenames, *(marker.name for marker in item.iter_markers())}
    return bool(names & {"db", "transactional_db", "django_db"}) and not names & {
        "browser",
        "system",
    }
