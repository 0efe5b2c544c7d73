"""What every app uses: form fields, stale pages, locks, uploads and triggers."""
