namespace EvoExperts.Genomes;

/// <summary>How the members of a competitive group learn. All other neurons follow the gradient.</summary>
public enum LearningRule
{
    /// <summary>Back-propagation through the group's softmax.</summary>
    Gradient,

    /// <summary>Expectation maximisation, with a running average of each member's quality.</summary>
    Em,

    /// <summary>The winner's excitation learns the quality of the step.</summary>
    Q,

    /// <summary>Normalised Hebbian learning, rewarded by quality.</summary>
    OjaQ,

    /// <summary>Expectation maximisation, with a learned critic in place of the running averages.</summary>
    EmCritic,

    /// <summary>Normalised Hebbian learning alone: the group divides its inputs, and no error has a say in it.</summary>
    Hebb,

    /// <summary>
    /// The members are the states of a hidden Markov chain. The expert that has just done best is in charge, and only it
    /// learns. A genome may have one such group, and then no delayed links.
    /// </summary>
    Markov,
}

/// <summary>How a competitive group sets its members' states.</summary>
public enum WinnerSelection
{
    /// <summary>The largest excitation wins; the lowest id on a tie.</summary>
    Max,

    /// <summary>The winner is drawn by share.</summary>
    Proportional,

    /// <summary>As <see cref="Max"/>, but now and then any member.</summary>
    EpsilonGreedy,

    /// <summary>Every member's state is its share. For the gradient rule only.</summary>
    Soft,
}
