using System.Diagnostics;
using System.Formats.Tar;
using System.IO.Compression;

namespace Pacemaker.Workbook.Tests;

public sealed class SweepTests : IDisposable
{
    private const string ModelFile = "Rössler's $model.ode";
    private const string Equations = "par a=0.2, b=0.2, c=2\nx'=-y-z\ny'=x+a*y\nz'=b+z*(x-c)\ninit x=1\n@ total=300, dt=0.02";

    private readonly Scratch scratch = new();

    public SweepTests() => scratch.Write(ModelFile, Equations);

    public void Dispose() => scratch.Dispose();

    private static string[] Arguments(string folder, params string[] more) =>
        ["sweep", ModelFile, "--vary", "c=2.5:5.7:33", "--vary", "b=0.2:0.4:21", "--spikes", "x=0", "--out", folder, .. more];

    private Outcome Sweep(string folder, params string[] more) => scratch.Shell.Pacemaker(Arguments(folder, more));

    private string[] Tiles(string folder) => Directory.Exists(scratch[$"{folder}/tiles"]) ? [.. Directory.GetFiles(scratch[$"{folder}/tiles"]).Order()] : [];

    private void AssertSameBytes(string folder, string other)
    {
        Assert.Equal(Tiles(folder).Select(File.ReadAllBytes), Tiles(other).Select(File.ReadAllBytes));
        Assert.All(["sweep.csv", "periods.csv", "map.json.gz"], name => Assert.Equal(File.ReadAllBytes(scratch[$"{folder}/{name}"]), File.ReadAllBytes(scratch[$"{other}/{name}"])));
    }

    private static void AssertFails(Outcome outcome, int code, string cause)
    {
        Assert.Contains(cause, outcome.Error);
        Assert.Equal(code, outcome.ExitCode);
    }

    [Fact]
    public void A_sweep_writes_the_known_cascade_and_refuses_other_settings()
    {
        Sweep("map", "--plot", "map.png").Succeeded();
        string csv = scratch.Read("map/sweep.csv");
        Assert.StartsWith("c,b,spikes\n2.5,0.2,1\n2.5,0.21,1\n", csv);
        Assert.All(["\n3.5,0.2,2\n", "\n4,0.2,4\n", "\n5.3,0.2,3\n", "\n5.7,0.2,35\n"], row => Assert.Contains(row, csv));
        Assert.Equal(WorkbookRun.ReadCsv(csv).Select(row => row["spikes"]), SpikeMap.Load(scratch["map/map.json.gz"]).Counts.Select(count => $"{count}"));
        Assert.True(File.Exists(scratch["map.png"]));

        AssertFails(Sweep("map", "--dt", "0.01"), 2, "dt is 0.02 there and 0.01 here");
        AssertFails(Sweep("map", "--set", "a=0.1"), 2, "a is 0.2 there and 0.1 here");
        scratch.Write(ModelFile, Equations.Replace("-y-z", "-y-2*z"));
        AssertFails(Sweep("map"), 2, "its equations");
        File.Delete(scratch["map/sweep.json"]);
        AssertFails(Sweep("map"), 2, "not from this sweep");
        Assert.Equal(csv, scratch.Read("map/sweep.csv"));
    }

    // The archive holds a model with exponentials, and the folder that release 0.1.0 wrote for this command.
    [Theory]
    [InlineData(true), InlineData(false)]
    public void A_sweep_of_the_first_release_resumes_to_its_own_tables(bool keepsSettings)
    {
        string archive = Path.Combine(Shell.Checkout, "tests", "Pacemaker.Workbook.Tests", "Released", "sweep.tar.gz");
        void Unpack()
        {
            using var stream = new GZipStream(File.OpenRead(archive), CompressionMode.Decompress);
            TarFile.ExtractToDirectory(stream, scratch.Folder, overwriteFiles: true);
        }
        void SweepInto(string folder) => scratch.Shell.Pacemaker("sweep", "cell.ode", "--vary", "i=42:60:6", "--spikes", "v=0", "--out", folder).Succeeded();
        Unpack();
        Directory.Move(scratch["released"], scratch["resumed"]);
        Unpack();
        string[] lost = [.. Tiles("resumed")[2..], scratch["resumed/sweep.csv"], scratch["resumed/periods.csv"]];
        Array.ForEach(keepsSettings ? lost : [.. lost, scratch["resumed/sweep.json"]], File.Delete);
        SweepInto("resumed");
        // The tiles differ in their version, and so in their seal.
        static byte[] Unsealed(string tile) => [.. File.ReadAllBytes(tile)["pacemaker sweep tile, version 1".Length..^32]];
        Assert.Equal(Tiles("released").Select(Unsealed), Tiles("resumed").Select(Unsealed));
        Assert.All(["sweep.json", "sweep.csv", "periods.csv"], name => Assert.Equal(scratch.Read($"released/{name}"), scratch.Read($"resumed/{name}")));

        SweepInto("fresh");
        Assert.Contains("\"rounding\": \"quick\"", scratch.Read("fresh/sweep.json"));
        Assert.Equal(scratch.Read("released/sweep.csv"), scratch.Read("fresh/sweep.csv"));
        Assert.Equal(SpikeMap.Load(scratch["released/map.json.gz"]).Options, SpikeMap.Load(scratch["fresh/map.json.gz"]).Options);
    }

    // The archive holds the finished folder in which release 0.1.0 took three tonic points for rest, and one of a misread quotient.
    [Fact]
    public void Points_that_an_earlier_release_misjudged_are_run_again_and_never_mixed_with_the_new()
    {
        void Unpack()
        {
            string archive = Path.Combine(Shell.Checkout, "tests", "Pacemaker.Workbook.Tests", "Released", "misjudged.tar.gz");
            using var stream = new GZipStream(File.OpenRead(archive), CompressionMode.Decompress);
            TarFile.ExtractToDirectory(stream, scratch.Folder, overwriteFiles: true);
        }
        string[] Command(string name) =>
            ["sweep", $"{name}.ode", "--vary", "I=1:2:5", "--spikes", "v=0.5", "--discard", "100", "--until", "2560", "--out", name];
        Unpack();
        Assert.Contains("could take firing for rest", scratch.Shell.Pacemaker("merge", "aliased").Succeeded().Error);
        scratch.Shell.Pacemaker([.. Command("aliased"), "--shard", "1/2"]).Succeeded();
        Assert.Contains("lacks", scratch.Shell.Pacemaker("merge", "aliased").Error);
        scratch.Shell.Pacemaker(Command("aliased")).Succeeded();
        Assert.Equal([1, 1, 1, 1, 1], SpikeMap.Load(scratch["aliased/map.json.gz"]).Counts);
        Assert.Contains("dropped a switch", scratch.Shell.Pacemaker(Command("misread")).Error);
    }

    [Fact]
    public void Killed_and_resumed_on_other_processors_it_gives_the_same_bytes()
    {
        Sweep("whole", "--dt", "0.004").Succeeded();
        // On a busy machine the sweep may end before this thread next runs. That shows nothing, so it is begun again.
        for (int attempt = 0; attempt < 10 && (attempt == 0 || File.Exists(scratch["killed/sweep.csv"])); attempt++)
        {
            if (attempt > 0)
            {
                Directory.Delete(scratch["killed"], recursive: true);
            }
            for (int kills = 1; kills <= 2; kills++)
            {
                using Process process = scratch.Shell.Start("dotnet", [Shell.Tool, .. Arguments("killed", "--dt", "0.004")]);
                Assert.True(SpinWait.SpinUntil(() => Tiles("killed").Length >= 40 * kills || process.HasExited, Shell.Patience));
                process.Kill();
                process.WaitForExit();
            }
        }
        Assert.False(File.Exists(scratch["killed/sweep.csv"]));
        Shell other = scratch.Shell with { Settings = new() { ["DOTNET_PROCESSOR_COUNT"] = "3", ["DOTNET_EnableAVX512"] = "0" } };
        Assert.Contains("Resuming", other.Pacemaker(Arguments("killed", "--dt", "0.004")).Succeeded().Error);
        AssertSameBytes("whole", "killed");
    }

    [Fact]
    public void A_merge_names_missing_shards_and_damaged_tiles()
    {
        Sweep("whole").Succeeded();
        Sweep("shared", "--shard", "3/3").Succeeded();
        AssertFails(scratch.Shell.Pacemaker("merge", "shared"), 1, "unfinished: 1/3, 2/3.");
        Sweep("shared", "--shard", "1/3").Succeeded();
        Assert.False(File.Exists(scratch["shared/sweep.csv"]));
        Sweep("shared", "--shard", "2/3").Succeeded();
        AssertSameBytes("whole", "shared");

        string[] tiles = Tiles("shared");
        byte[] flipped = File.ReadAllBytes(tiles[1]);
        flipped[^40] ^= 1;
        File.WriteAllBytes(tiles[1], flipped);
        File.WriteAllBytes(tiles[4], []);
        File.Copy(tiles[0], tiles[7], overwrite: true);
        Outcome merge = scratch.Shell.Pacemaker("merge", "shared");
        Assert.All(["unfinished: 2/3.", "000001.tile", "000004.tile", "000007.tile"], cause => AssertFails(merge, 1, cause));
        Assert.Contains($"{tiles.Length - 3} of {tiles.Length} tiles", Sweep("shared").Succeeded().Error);
        AssertSameBytes("whole", "shared");
    }

    [SkippableFact]
    public void A_write_that_fails_part_way_is_reported_and_loses_no_tile()
    {
        Skip.If(OperatingSystem.IsWindows(), "A limit on the size of files stands in for a full disk.");
        // The runtime's double mapping of code is a file too.
        Shell limited = scratch.Shell with { Settings = new() { ["DOTNET_EnableWriteXorExecute"] = "0" } };
        AssertFails(limited.Run("sh", ["-c", "trap '' XFSZ; ulimit -f 8; exec dotnet \"$@\"", "sh", Shell.Tool, .. Arguments("full")]), 1, "Finished tiles are kept");
        Assert.False(File.Exists(scratch["full/sweep.csv"]));
        Assert.Empty(Directory.GetFiles(scratch["full/drafts"]));
        int finished = Tiles("full").Length;
        Assert.Contains($"Resuming: {finished} of", Sweep("full").Succeeded().Error);
    }

    [SkippableFact]
    public void The_batch_script_runs_as_a_slurm_array()
    {
        // A variable of its own keeps the test off any real cluster.
        string? configuration = Environment.GetEnvironmentVariable("PACEMAKER_TEST_SLURM_CONF");
        Shell.Require(configuration is not null, "Start Slurm with .ci/slurm, and name its slurm.conf in PACEMAKER_TEST_SLURM_CONF.");
        Shell cluster = scratch.Shell with { Settings = new() { ["SLURM_CONF"] = configuration! } };
        string script = Sweep("on the cluster", "--slurm", "3").Succeeded().Output.Trim();

        cluster.Run("sbatch", "--wait", "--array=1,3", script).Succeeded();
        AssertFails(scratch.Shell.Pacemaker("merge", "on the cluster"), 1, "unfinished: 2/3.");
        cluster.Run("sbatch", "--wait", script).Succeeded();
        Sweep("whole").Succeeded();
        AssertSameBytes("whole", "on the cluster");
    }

    [Theory]
    [InlineData("--vary c=1:2 --spikes x=0", "NAME=LO:HI:COUNT")]
    [InlineData("--vary c=1:2:1 --spikes x=0", "at least 2")]
    [InlineData("--vary c=1:2:3 --vary C=1:2:3 --spikes x=0", "must differ")]
    [InlineData("--vary c=1:2:99999 --vary b=1:2:99999 --spikes x=0", "limit")]
    [InlineData("--vary c=1:2:3 --spikes xx=0", "Did you mean 'x'")]
    [InlineData("--vary c=1:2:3 --spikes x=0 --discard 9 --until 5", "less than the end time")]
    [InlineData("--vary c=1:2:3 --spikes x=0 --shard 4/3", "I/N")]
    public void Bad_input_is_refused_before_a_folder_is_made(string arguments, string cause)
    {
        AssertFails(scratch.Shell.Pacemaker(["sweep", ModelFile, "--out", "map", .. arguments.Split(' ')]), 2, cause);
        Assert.False(Directory.Exists(scratch["map"]));
    }

    [Fact]
    public void An_exported_table_reads_back_exactly_and_set_overrides_params()
    {
        var random = new Random(3);
        Model model = Model.Parse("par p[1..200]=0\nx'=p1");
        Model changed = model.With(model.Parameters.Names.Select((name, i) => (name, i < 2 ? 1.234 + i : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-300, 300)))));
        Assert.Equal(changed.Parameters.ToArray(), model.WithTable(scratch.Write("all.csv", changed.Parameters.Table().ToCsv())).Parameters.ToArray());

        scratch.Write("sum.ode", "par a=0, b=0, c=0\nx'=0\naux sum=a+b+c\nset one {a=100,b=100,c=100}");
        scratch.Write("table.csv", "Name;Value\nb;2,5\nc;7");
        Assert.EndsWith(",103.5\n", scratch.Shell.Pacemaker("simulate", "sum.ode", "--set", "c=1", "--params", "table.csv", "--use-set", "one").Succeeded().Output);
    }
}
