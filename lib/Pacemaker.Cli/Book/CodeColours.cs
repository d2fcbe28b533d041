using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Pacemaker.Notebooks;

namespace Pacemaker.Cli;

/// <summary>C# as markup, with its keywords, literals and comments in classes that the book's style colours.</summary>
internal static class CodeColours
{
    public static string Of(string code)
    {
        var html = new StringBuilder();
        void Add(string text, string? style) =>
            html.Append(style is null ? Html.Escape(text) : $"<span class=\"{style}\">{Html.Escape(text)}</span>");
        void AddTrivia(SyntaxTriviaList list)
        {
            foreach (SyntaxTrivia trivia in list)
            {
                bool isComment = trivia.Kind() is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.MultiLineCommentTrivia;
                Add(trivia.ToFullString(), isComment ? "comment" : null);
            }
        }
        foreach (SyntaxToken token in SyntaxFactory.ParseTokens(code))
        {
            AddTrivia(token.LeadingTrivia);
            Add(token.Text, StyleOf(token));
            AddTrivia(token.TrailingTrivia);
        }
        return html.ToString();
    }

    private static string? StyleOf(SyntaxToken token) => token switch
    {
        _ when token.IsKeyword() || token.Text == "var" => "keyword",
        _ when token.IsKind(SyntaxKind.NumericLiteralToken) => "number",
        _ when token.Text.EndsWith('"') || token.Text.EndsWith('\'') => "string",
        _ => null,
    };
}
