using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Pacemaker.Benchmarks;

// "compare [NAME ...]" runs our work beside the peers. Any other arguments are BenchmarkDotNet's, such as --filter '*'.
switch (args)
{
    case ["compare", .. var names]:
        return Report.Print(names);
    case [Report.MeasureVerb, var name]:
        return Report.Measure(name);
    default:
        IConfig inProcess = DefaultConfig.Instance.AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).AsDefault());
        return BenchmarkSwitcher.FromAssembly(typeof(Report).Assembly).Run(args, inProcess).Any(summary => summary.HasCriticalValidationErrors) ? 1 : 0;
}
