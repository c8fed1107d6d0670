package rddts

object Causes {
  def of(thrown: Throwable): Seq[Throwable] = Iterator.iterate(thrown)(_.getCause).takeWhile(_ != null).take(32).toSeq

  /** The first line of each, since Spark and Hadoop put whole stack traces into messages. */
  def summary(thrown: Throwable): String =
    of(thrown).map(_.toString.linesIterator.next()).foldLeft("") { (text, cause) =>
      if (text.isEmpty) cause else if (text.contains(cause)) text else s"$text, caused by $cause"
    }
}
