namespace Pacemaker;

/// <summary>The four-compartment pacemaker neuron of Ye, Liu and Liu 2017, in ms, mV, nA and µS.</summary>
public static class PyloricNeuron
{
    /// <summary>The equations of the paper's appendix, which never spike.</summary>
    public static Model Printed => field ??= BuiltInModels.Read("pyloric-neuron-printed.ode");

    /// <summary>A reconstruction with six changes, calibrated against the paper's Figs 2 and 5.</summary>
    public static Model Reconstructed => field ??= BuiltInModels.Read("pyloric-neuron.ode");
}
