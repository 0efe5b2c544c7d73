"""Everything that decides a number. It knows neither Django nor a database."""
