"""Prints the figures in docs/fleet.md: one process against fleets of one and two workers, all on this machine."""
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

from broker import Broker
from fixture import FLIGHT, HALL, Server

HOP = FLIGHT | {"goal": {"position": [5, 4, 1]}, "planner": {"max_expansions": 1, "refine": False}}
FLIGHTS = {"a 4 m hop": HOP, "across the hall": FLIGHT}
SECONDS = 3


def delivery_ms(server):
    """From sending the request to reading the first trajectory, less the time that the planner took."""
    began = time.perf_counter()
    delays = [(time.perf_counter() - began) * 1e3 - event.data["elapsed_ms"]
              for event in server.stream(HOP) if event.name == "trajectory"]
    return delays[0]


def plans_a_second(server, flight):
    def keep_planning(_):
        count = 0
        while time.perf_counter() < began + SECONDS:
            count += server.plan(flight)["status"] == "succeeded"
        return count

    began = time.perf_counter()
    with ThreadPoolExecutor(8) as pool:
        return sum(pool.map(keep_planning, range(8))) / (time.perf_counter() - began)


def report(name, server):
    server.upload("hall", HALL)
    delays = sorted([delivery_ms(server) for _ in range(220)][20:])
    rates = " | ".join(f"{plans_a_second(server, flight):.0f}" for flight in FLIGHTS.values())
    print(f"| {name} | {statistics.median(delays):.1f} | {delays[189]:.1f} | {rates} |", flush=True)


def main():
    print("| | Delivery, median ms | 95th percentile | " + " | ".join(f"Plans/s, {name}" for name in FLIGHTS) + " |")
    for count in (1, 2):
        with Server("--workers", count) as server:
            report(f"One process, {count} worker{'s' * (count - 1)}", server)
    for count in (1, 2):
        with ExitStack() as stack:
            broker = stack.enter_context(closing(Broker().start()))
            for _ in range(count):
                stack.enter_context(Server("--nats", broker.url, "--role", "worker", "--workers", 1))
            api = stack.enter_context(Server("--nats", broker.url, "--role", "api"))
            report(f"Fleet, {count} worker node{'s' * (count - 1)}", api)


if __name__ == "__main__":
    main()
