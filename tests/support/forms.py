"""A page's form, with the values that a browser would send."""

import lxml.html


def values_of(form):
    values = {}
    for name, value in form.form_values():
        values.setdefault(name, []).append(value)
    return values


def filled_in(client, url, field):
    [form] = lxml.html.fromstring(client.get(url).text).xpath(f"//form[.//*[@name='{field}']]")
    return values_of(form)
