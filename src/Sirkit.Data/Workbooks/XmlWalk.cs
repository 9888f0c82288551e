using System.Xml;

namespace Sirkit.Data.Workbooks;

/// <summary>Walks XML by local names, since the strict and transitional forms of Open XML differ only in their namespaces.</summary>
internal static class XmlWalk
{
    /// <summary>Stops at each element within the current one, at any depth, or within the document if reading has not begun.</summary>
    public static IEnumerable<string> Descendants(this XmlReader xml)
    {
        int depth = xml.ReadState == ReadState.Initial ? -1 : xml.Depth;
        if (xml.IsEmptyElement)
            yield break;
        while (xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType == XmlNodeType.Element)
                yield return xml.LocalName;
        }
    }

    /// <summary>Stops at each element of this name.</summary>
    public static IEnumerable<XmlReader> Each(this XmlReader xml, string name) =>
        xml.Descendants().Where(found => found == name).Select(_ => xml);

    public static string? Attribute(this XmlReader xml, string name)
    {
        string? value = null;
        while (value is null && xml.MoveToNextAttribute())
        {
            if (xml.LocalName == name)
                value = xml.Value;
        }
        xml.MoveToElement();
        return value;
    }

    public static int? WholeAttribute(this XmlReader xml, string name) => xml.Attribute(name) is { } text ? XmlConvert.ToInt32(text) : null;

    /// <summary>The text of the current element, which is read to its end tag.</summary>
    public static string Text(this XmlReader xml)
    {
        string text = "";
        int depth = xml.Depth;
        if (xml.IsEmptyElement)
            return text;
        while (xml.Read() && xml.Depth > depth)
            text += xml.Value;
        return text;
    }
}
