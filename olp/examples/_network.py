"""Real backbone networks with their traffic, and the routing problem on them."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import yen

from olp._support.arguments import Seed, count, fraction
from olp.examples._packages import topology
from olp.instance import Instance


@dataclass(frozen=True, eq=False)
class Network:
    """A real network with its traffic, as :func:`sndlib` returns it.

    The data has no rewards and no capacities. :meth:`routing` makes those up.

    Attributes
    ----------
    name, cities
        The network's name, and the name of each node.
    positions
        Shape (cities, 2): longitude and latitude, or a drawing's x and y where SNDlib has no map.
    links, lengths
        The two cities that each link joins, shape (m, 2), and its length (in km, on a map).
    pairs, traffic
        The two cities of each demand, shape (demands, 2), and its volume.

    Examples
    --------
    >>> network = sndlib("polska")
    >>> len(network.cities), len(network.links)
    (12, 18)
    """

    name: str
    cities: tuple[str, ...] = field(repr=False)
    positions: NDArray = field(repr=False)
    links: NDArray = field(repr=False)
    lengths: NDArray = field(repr=False)
    pairs: NDArray = field(repr=False)
    traffic: NDArray = field(repr=False)

    def paths(self, source: str, target: str, k: int = 3) -> list[list[str]]:
        """The shortest loop-free paths between two cities.

        Parameters
        ----------
        source, target
            Two different names from `cities`.
        k
            How many paths to find.

        Returns
        -------
        list of list of str
            The cities along each path, shortest path first. There may be fewer than `k`.

        Raises
        ------
        ValueError
            If a city is unknown, or the two are the same.

        Examples
        --------
        >>> sndlib("polska").paths("Gdansk", "Warsaw", k=1)
        [['Gdansk', 'Warsaw']]
        """
        k = count("k", k)
        for city in (source, target):
            if city not in self.cities:
                raise ValueError(f"{self.name} has no city {city!r}: see its `cities`")
        if source == target:
            raise ValueError(f"a path needs two different cities, got {source!r} twice")
        start, end = self.cities.index(source), self.cities.index(target)
        found = _shortest(self._graph(), start, end, k)
        return [[self.cities[city] for city in path] for path in found]

    def routing(self, n: int, k: int = 3, share: float = 0.25, *, rng: Seed = None) -> Instance:
        """Draw requests, each for one unit of bandwidth along one of its shortest paths.

        The pairs of cities divide the requests in proportion to their traffic, as nearly as whole
        numbers allow. The rewards and capacities are not in the data, and are our choice. A request
        is worth a uniform amount in (0, 1] on its shortest path, and 1/x of that on a path x times
        as long.

        Parameters
        ----------
        n
            The number of requests. They come in random order.
        k
            The number of paths that a request may take. A missing path is an option worth 0.
        share
            Every link carries, both ways together, this fraction of what the busiest would carry
            if all took their shortest paths, rounded up.
        rng
            A seed or a generator.

        Returns
        -------
        olp.Instance
            A resource for each link, with sparse demands.

        Raises
        ------
        ValueError
            If an argument is outside its range.

        References
        ----------
        Online routing, among the paper's applications. Theorem 3 covers its options.

        Examples
        --------
        >>> requests = sndlib("polska").routing(200, rng=0)
        >>> requests.n, requests.k, requests.m
        (200, 3, 18)
        """
        n, k, share = count("n", n), count("k", k), fraction("share", share)
        generator = np.random.default_rng(rng)
        requests = np.repeat(range(len(self.pairs)), self._apportion(n))
        requests = generator.permutation(requests)

        # Paths are slow to find, so they are found once for each pair that has a request.
        pairs_in_use, pair_of = np.unique(requests, return_inverse=True)
        routes = self._routes(self.pairs[pairs_in_use], k)
        route_of_option = k * pair_of[:, None] + np.arange(k)
        demands = routes[route_of_option.ravel()]

        lengths = (routes @ self.lengths).reshape(-1, k)
        directness = lengths[:, :1] / np.where(lengths > 0, lengths, np.inf)
        rewards = (1 - generator.random((n, 1))) * directness[pair_of]

        load_on_shortest_paths = demands[::k].sum(axis=0)
        capacity = np.ceil(share * load_on_shortest_paths.max())
        return Instance(rewards, demands, np.full(len(self.links), capacity))

    def _apportion(self, n: int) -> NDArray:
        """Round each pair's quota down, and give what is left to the largest remainders."""
        whole, remainders = np.divmod(n * self.traffic, self.traffic.sum())
        counts = whole.astype(int)
        largest_first = np.argsort(-remainders, kind="stable")
        counts[largest_first[: n - counts.sum()]] += 1
        return counts

    def _routes(self, pairs: NDArray, k: int) -> sparse.csr_array:
        """Row k·i + j marks the links on path j of pair i."""
        graph = self._graph()
        link_between = {frozenset(ends): link for link, ends in enumerate(self.links.tolist())}
        routes = sparse.lil_array((k * len(pairs), len(self.links)))
        for i, (source, target) in enumerate(pairs):
            for j, path in enumerate(_shortest(graph, source, target, k)):
                for hop in pairwise(path):
                    routes[k * i + j, link_between[frozenset(hop)]] = 1
        return routes.tocsr()

    def _graph(self) -> sparse.csr_array:
        lengths = np.zeros((len(self.cities), len(self.cities)))
        one_end, other_end = self.links.T
        lengths[one_end, other_end] = self.lengths
        return sparse.csr_array(lengths + lengths.T)


def sndlib(name: str = "germany50") -> Network:
    """Load a real backbone network, with its traffic.

    Parameters
    ----------
    name
        A network of SNDlib, such as "germany50", "abilene", "geant", "nobel-eu" or "polska".

    Returns
    -------
    Network
        It has neither capacities nor rewards. `Network.routing` adds them.

    Raises
    ------
    ValueError
        If there is no such network.
    ModuleNotFoundError
        If the ``data`` extra is needed and missing.

    References
    ----------
    SNDlib is by Orlowski, Pióro, Tomaszewski and Wessäly. Its data comes from Jurkiewicz's
    package `topohub`.

    Examples
    --------
    >>> len(sndlib("germany50").cities)
    50
    """
    try:
        data = topology(name)
    except KeyError:
        raise ValueError(
            f"SNDlib has no network {name!r}: try 'germany50', 'abilene', 'geant' or 'polska'"
        ) from None
    nodes = sorted(data["nodes"], key=lambda node: node["id"])
    volumes = {
        (source, target): volume
        for source, row in data["graph"]["demands"].items()
        for target, volume in row.items()
    }
    return Network(
        name=name,
        cities=tuple(node["name"] for node in nodes),
        positions=np.array([node["pos"] for node in nodes]),
        links=np.array([(edge["source"], edge["target"]) for edge in data["edges"]]),
        lengths=np.array([edge["dist"] for edge in data["edges"]]),
        pairs=np.array(list(volumes)),
        traffic=np.array(list(volumes.values())),
    )


def _shortest(graph: sparse.csr_array, source: int, target: int, k: int) -> list[list[int]]:
    _, predecessors = yen(graph, source, target, k, return_predecessors=True)
    paths = []
    for before in predecessors.tolist():
        path = [int(target)]
        while path[-1] != source:
            path.append(before[path[-1]])
        paths.append(path[::-1])
    return paths
