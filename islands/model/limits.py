"""The largest input that is accepted. The kernel sizes its arrays and integers from these."""

MAX_BOXES_PER_TRIP = 2_000
MAX_STOPS_PER_TRIP = 200
MAX_BOXES_PER_BATCH = 2_000_000
MAX_FILE_BYTES = 200_000_000
MAX_SIZE_MM = 100_000
MAX_WEIGHT_KG = 1_000_000
