<shelf>
  <book year="1922"><title>Ulysses</title><author>James Joyce</author></book>
  <book year="1815"><title>Emma</title><author>Jane Austen</author></book>
  <book year="1873">
    <title>The Gilded Age</title>
    <author>Mark Twain</author>
    <author>Charles Dudley Warner</author>
  </book>
</shelf>
