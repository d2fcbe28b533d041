using System.Collections.ObjectModel;

namespace Pacemaker.Search;

/// <summary>The solutions that a search found, with its warnings.</summary>
internal sealed class Findings<T>(IList<T> solutions, AnalysisWarning[] warnings) : ReadOnlyCollection<T>(solutions)
{
    public IReadOnlyList<AnalysisWarning> Warnings => warnings;
}
