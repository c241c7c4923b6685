"""Brute force over every cycle. It shares no code with the solver."""


def all_tours(problem):
    """Every tour through the forced edges, each once, as a frozenset of edge numbers."""
    n = problem.n
    if n < 2:
        return set()
    ends = problem.ends.tolist()
    around = [[] for _ in range(n)]
    for edge in range(len(ends) // 2):
        u, v = ends[2 * edge], ends[2 * edge + 1]
        around[u].append((edge, v))
        around[v].append((edge, u))
    found = set()

    def extend(vertex, visited, edges):
        for edge, neighbour in around[vertex]:
            if edge in edges:
                continue
            if neighbour == 0 and len(visited) == n:
                found.add(edges | {edge})
            elif neighbour not in visited:
                extend(neighbour, visited | {neighbour}, edges | {edge})

    extend(0, frozenset([0]), frozenset())
    forced = {edge for edge, flag in enumerate(problem.forced) if flag}
    return {tour for tour in found if forced <= tour}


def tour_cost(problem, tour):
    return sum(int(problem.weights[edge]) for edge in tour)


def optimum(problem):
    """The cost of the cheapest tour, or None."""
    return min((tour_cost(problem, tour) for tour in all_tours(problem)), default=None)


def is_tour(problem, tour):
    """Whether these edge numbers form one cycle through every vertex and forced edge."""
    edges = {int(edge) for edge in tour}
    if len(edges) != problem.n or len(tour) != problem.n:
        return False
    if any(flag and edge not in edges for edge, flag in enumerate(problem.forced)):
        return False
    around = [[] for _ in range(problem.n)]
    for edge in edges:
        u, v = int(problem.ends[2 * edge]), int(problem.ends[2 * edge + 1])
        around[u].append(v)
        around[v].append(u)
    reached, stack = {0}, [0]
    while stack:
        fresh = set(around[stack.pop()]) - reached
        reached |= fresh
        stack += fresh
    return len(reached) == problem.n and all(len(pair) == 2 for pair in around)
