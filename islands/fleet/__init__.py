"""What spans trips: choosing trailers, rehoming what is left, and adding trips.

Each is settled by probes, which are small searches for whether some boxes fit. What comes of them
is an ordinary request, which the batch then plans.
"""
