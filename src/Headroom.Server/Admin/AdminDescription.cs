using System.Text.RegularExpressions;
using Headroom.Market;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Headroom.Server;

/// <summary>What the OpenAPI document cannot learn from the routes themselves.</summary>
internal static partial class AdminDescription
{
    private const string Key = "key", Problem = "Problem";

    public static void AddAdminDescription(this IServiceCollection services) => services.AddOpenApi("v1", options =>
    {
        options.ShouldInclude = route => route.RelativePath?.StartsWith("v1/", StringComparison.Ordinal) == true;
        options.AddSchemaTransformer((schema, context, _) => Done(() => DescribeSeries(schema, context)));
        options.AddOperationTransformer((operation, context, _) => Done(() => Describe(operation, context)));
        options.AddDocumentTransformer((document, _, _) => Done(() => Describe(document)));
    });

    private static Task Done(Action change)
    {
        change();
        return Task.CompletedTask;
    }

    private static void DescribeSeries(OpenApiSchema schema, OpenApiSchemaTransformerContext context)
    {
        var type = context.JsonTypeInfo.Type;
        var number = new OpenApiSchema { Type = JsonSchemaType.Number };
        IList<IOpenApiSchema> either = [number, new OpenApiSchema { Type = JsonSchemaType.Array, Items = number }];
        if (type == typeof(Series) || type == typeof(Series?))
        {
            (schema.Description, schema.OneOf) = ("One number, or a list with one for each period.", either);
        }
        else if (type == typeof(IReadOnlyDictionary<string, Series>))
        {
            schema.AdditionalProperties = new OpenApiSchema { OneOf = either };
        }
    }

    private static void Describe(OpenApiOperation operation, OpenApiOperationTransformerContext context)
    {
        // A route's market is bound as a whole call, which the framework does not count as a parameter.
        var known = operation.Parameters ?? [];
        var missing = Placeholder().Matches(context.Description.RelativePath!).Select(match => match.Groups[1].Value)
            .Where(name => !known.Any(parameter => parameter.Name == name))
            .Select(name => new OpenApiParameter { Name = name, In = ParameterLocation.Path, Required = true, Schema = Text() });
        operation.Parameters = [.. missing, .. known];
        (operation.Responses ??= [])["default"] = new OpenApiResponse
        {
            Description = "Refused or failed.",
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/problem+json"] = new() { Schema = new OpenApiSchemaReference(Problem, context.Document) },
            },
        };
    }

    private static void Describe(OpenApiDocument document)
    {
        document.Info = new OpenApiInfo
        {
            Title = "Headroom admin API",
            Version = "1",
            Description = "Sets up and runs markets. Power is in MW, energy prices in $/MWh and reserve prices in $/MW per hour. "
                + "Instants carry an offset from UTC. A body with an unknown field is refused, and a refused call stores nothing.",
        };
        document.Servers = [];
        document.AddComponent(Key, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.Security = [new() { [new OpenApiSecuritySchemeReference(Key, document)] = [] }];
        document.AddComponent(Problem, new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            Description = "Problem details (RFC 9457).",
            Properties = new Dictionary<string, IOpenApiSchema>
            {
                ["status"] = new OpenApiSchema { Type = JsonSchemaType.Integer },
                ["detail"] = Text("What is wrong, for a person."),
                ["reason"] = Text("What is wrong, for a program: invalid, not-found, conflict, wrong-state, unauthenticated, forbidden, "
                    + "limit, elsewhere, unavailable or fault."),
                ["errors"] = new OpenApiSchema
                {
                    Type = JsonSchemaType.Object,
                    Description = "Field → the rules that it breaks.",
                    AdditionalProperties = new OpenApiSchema { Type = JsonSchemaType.Array, Items = Text() },
                },
            },
        });
    }

    private static OpenApiSchema Text(string? description = null) => new() { Type = JsonSchemaType.String, Description = description };

    [GeneratedRegex(@"\{(\w+)\}")]
    private static partial Regex Placeholder();
}
