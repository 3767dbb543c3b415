"""`islands edit`: a server on loopback, and a page that it serves. Its routes are private."""
