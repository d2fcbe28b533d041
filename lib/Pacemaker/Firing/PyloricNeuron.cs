namespace Pacemaker;

/// <summary>The four-compartment pacemaker neuron of Ye, Liu and Liu 2017, in ms, mV, nA and µS.</summary>
public static class PyloricNeuron
{
    private const string MapFile = "pyloric-neuron-map.json.gz";

    /// <summary>The equations of the paper's appendix, which never spike.</summary>
    public static Model Printed => field ??= BuiltInModels.Read("pyloric-neuron-printed.ode");

    /// <summary>A reconstruction with six changes, calibrated against the paper's Figs 2 and 5.</summary>
    public static Model Reconstructed => field ??= BuiltInModels.Read("pyloric-neuron.ode");

    /// <summary>The model of Maran and colleagues 2011, from which the paper's is taken, with the constants of their own program.</summary>
    public static Model Original => field ??= BuiltInModels.Read("pyloric-neuron-original.ode");

    /// <summary>
    /// The reconstruction's spike counts at 500 by 500 values of gCa and Iext, stored from one run of <c>pacemaker sweep</c>.
    /// </summary>
    public static SpikeMap StoredMap => field ??= SpikeMap.Read(() => typeof(Model).Assembly.GetManifestResourceStream(MapFile)!, MapFile);
}
