namespace Pacemaker.Tissues;

/// <summary>
/// Runs one short job on every band of a sheet, on all cores, thousands of times a second. Unlike Parallel.For it allocates
/// nothing, and the caller never waits for a thread that has not yet started.
/// </summary>
internal sealed class BandTeam(int bands, Action<int> job) : IThreadPoolWorkItem
{
    private int unclaimed;
    private int unfinished;
    private int queued;
    private int helped;

    public void Run()
    {
        (unfinished, helped) = (bands, 0);
        Volatile.Write(ref unclaimed, bands);
        while (Volatile.Read(ref queued) < Math.Min(bands, Environment.ProcessorCount) - 1)
        {
            Interlocked.Increment(ref queued);
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
        Claim(upwards: true);
        for (SpinWait wait = default; Volatile.Read(ref unfinished) > 0;)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }
    }

    void IThreadPoolWorkItem.Execute()
    {
        Interlocked.Decrement(ref queued);
        Claim(upwards: false);
    }

    // The caller and its helpers start from opposite ends, so a band tends to stay in one core's cache.
    private void Claim(bool upwards)
    {
        for (int band = 0; Interlocked.Decrement(ref unclaimed) >= 0; band++)
        {
            job(upwards ? band : bands - Interlocked.Increment(ref helped));
            Interlocked.Decrement(ref unfinished);
        }
    }
}
