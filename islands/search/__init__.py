"""One trip's archipelago, as plain logic that runs with or without Ray."""
