namespace Quotient.Convex;

/// <summary>
/// An order of elimination with little fill, by approximate minimum degree. An eliminated node stays as an element, which stands
/// for the clique of its neighbours, so the graph never grows.
/// </summary>
internal static class MinimumDegree
{
    /// <param name="pattern">For each row of a symmetric matrix its columns, rising and ending in the diagonal.</param>
    /// <param name="work">The entries visited.</param>
    public static int[] Order(int[][] pattern, out long work)
    {
        int n = pattern.Length;
        List<int>[] neighbours = Neighbours(pattern), elements = new List<int>[n];
        var (order, queue) = (new List<int>(n), new PriorityQueue<int, (int Degree, int Node)>(n));
        var (degrees, seen, outside, counted, isGone) = (new int[n], new int[n], new int[n], new int[n], new bool[n]);
        var members = new List<int>?[n];

        // Nodes that link very many others would be visited at every step, and come last in any case.
        int[] dense = [.. Enumerable.Range(0, n).Where(i => neighbours[i].Count > 16 + 10 * Math.Sqrt(n))];
        Array.ForEach(dense, i => isGone[i] = true);
        work = 0;
        for (int i = 0; i < n; i++)
        {
            work += 50 + 4 * neighbours[i].Count;
            elements[i] = [];
            Prune(neighbours[i], -1);
            queue.Enqueue(i, (degrees[i] = neighbours[i].Count, i));
        }

        while (queue.TryDequeue(out int pivot, out var key))
        {
            if (isGone[pivot] || key.Degree != degrees[pivot])
            {
                continue;
            }

            order.Add(pivot);
            isGone[pivot] = true;
            int stamp = order.Count;
            var clique = new List<int>();
            Gather(neighbours[pivot], clique, stamp);
            foreach (int element in elements[pivot])
            {
                Gather(members[element], clique, stamp);
                members[element] = null;
            }

            // For each element that meets the clique, the number of its members outside.
            foreach (int i in clique)
            {
                foreach (int element in elements[i])
                {
                    outside[element] = (counted[element] == stamp ? outside[element] : members[element]?.Count ?? 1) - 1;
                    counted[element] = stamp;
                }
            }

            members[pivot] = clique;
            foreach (int i in clique)
            {
                var list = elements[i];
                int kept = 0, degree = clique.Count - 1;
                work += 30 + 3 * (list.Count + neighbours[i].Count);
                CancellationScope.Pass(list.Count + neighbours[i].Count);
                for (int k = 0; k < list.Count; k++)
                {
                    if (members[list[k]] is not null && outside[list[k]] > 0)
                    {
                        degree += outside[list[kept++] = list[k]];
                    }
                }

                list.RemoveRange(kept, list.Count - kept);
                list.Add(pivot);
                Prune(neighbours[i], stamp);
                degree = Math.Min(degree + neighbours[i].Count, n - stamp);
                if (degree != degrees[i])
                {
                    queue.Enqueue(i, (degrees[i] = degree, i));
                }
            }
        }

        return [.. order, .. dense];

        void Gather(List<int>? nodes, List<int> clique, int stamp)
        {
            for (int k = 0; k < nodes?.Count; k++)
            {
                if (!isGone[nodes[k]] && seen[nodes[k]] != stamp)
                {
                    seen[nodes[k]] = stamp;
                    clique.Add(nodes[k]);
                }
            }
        }

        void Prune(List<int> nodes, int stamp)
        {
            int kept = 0;
            for (int k = 0; k < nodes.Count; k++)
            {
                nodes[kept] = nodes[k];
                kept += isGone[nodes[k]] || seen[nodes[k]] == stamp ? 0 : 1;
            }

            nodes.RemoveRange(kept, nodes.Count - kept);
        }
    }

    private static List<int>[] Neighbours(int[][] pattern)
    {
        var neighbours = Array.ConvertAll(pattern, row => new List<int>(row[..^1]));
        for (int i = 0; i < pattern.Length; i++)
        {
            foreach (int j in pattern[i].AsSpan(..^1))
            {
                neighbours[j].Add(i);
            }
        }

        return neighbours;
    }
}
