namespace Pacemaker.Models;

/// <summary>Orders a model's quantities. It does not recurse, so a chain of them may have any length.</summary>
internal static class Dependencies
{
    private const int MostNamed = 10;

    /// <summary>The items, each after those that it uses.</summary>
    /// <param name="items">In the order to keep where there is a choice.</param>
    /// <param name="usedBy">It is asked once for each item.</param>
    /// <param name="refusal">The error for a loop, which starts and ends with the same item. A long one is cut short.</param>
    public static List<T> InOrder<T>(IEnumerable<T> items, Func<T, IEnumerable<T>> usedBy, Func<T[], Exception> refusal) where T : class
    {
        List<T> ordered = [];
        HashSet<T> begun = [], finished = [];
        var path = new Stack<(T? User, Queue<T> Uses)>([(null, new Queue<T>(items))]);
        while (path.TryPeek(out var top))
        {
            if (!top.Uses.TryDequeue(out T? used))
            {
                if (path.Pop().User is { } user)
                {
                    finished.Add(user);
                    ordered.Add(user);
                }
            }
            else if (begun.Add(used))
            {
                path.Push((used, new Queue<T>(usedBy(used))));
            }
            else if (!finished.Contains(used))
            {
                IEnumerable<T> between = path.Select(step => step.User!).TakeWhile(user => user != used).Reverse();
                throw refusal([used, .. between.Take(MostNamed), used]);
            }
        }
        return ordered;
    }
}
