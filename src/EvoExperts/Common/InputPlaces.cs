namespace EvoExperts;

/// <summary>Tells an <see cref="InputException"/> where it happened.</summary>
internal static class InputPlaces
{
    extension(InputException)
    {
        public static void At(string place, Action check)
        {
            bool RunCheck()
            {
                check();
                return true;
            }

            InputException.At(place, RunCheck);
        }

        /// <summary>Runs <paramref name="read"/> and puts <paramref name="place"/> in front of any complaint.</summary>
        public static T At<T>(string place, Func<T> read)
        {
            try
            {
                return read();
            }
            catch (InputException error)
            {
                throw new InputException($"{place}: {error.Message}", error);
            }
        }
    }
}
