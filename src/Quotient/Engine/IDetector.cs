namespace Quotient.Engine;

/// <summary>Finds one structure in a graph, and adds the handlers that exploit it.</summary>
internal interface IDetector
{
    /// <summary>Runs first. True if it has added the whole model in its own way, and then no other step runs.</summary>
    bool StatesModel(NormalFormBuilder builder) => false;

    /// <summary>Runs before any detector's <see cref="Detect"/>, to keep atoms from getting their own columns.</summary>
    void Claim(NormalFormBuilder builder)
    {
    }

    void Detect(NormalFormBuilder builder)
    {
    }
}
