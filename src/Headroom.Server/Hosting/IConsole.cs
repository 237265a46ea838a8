namespace Headroom.Server;

/// <summary>The web console. It is built on the server, which therefore finds it by name, and serves it wherever it is installed.</summary>
public interface IConsole
{
    const string Root = "/console";

    /// <summary>Null in a program that does not ship the console's assembly.</summary>
    internal static IConsole? Find() =>
        Type.GetType("Headroom.Web.WebConsole, Headroom.Console") is { } type ? (IConsole?)Activator.CreateInstance(type) : null;

    void AddServices(IServiceCollection services);

    /// <summary>Adds its pages, and what must see a request before that is admitted.</summary>
    void AddTo(WebApplication app);
}
