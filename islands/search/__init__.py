"""One trip's archipelago, and a batch of them, as plain logic that runs with or without Ray."""
