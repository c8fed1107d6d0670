/** Prints what ../measure.ts reads: the result of a first run, then the milliseconds of warm ones. */
object Protocol {
  private val MostWarmRuns = 10

  def measure(warmSeconds: Double)(work: => Seq[Double]): Unit = {
    def now: Double = System.nanoTime / 1e6
    println(s"""bench {"result":[${work.mkString(",")}]}""")
    val start = now
    var warm = Vector.empty[Double]
    while (warmSeconds > 0 && warm.size < MostWarmRuns && (warm.isEmpty || now < start + warmSeconds * 1000)) {
      val before = now
      work
      warm :+= now - before
    }
    println(s"""bench {"warm":[${warm.mkString(",")}],"afterCold":${now - start}}""")
  }
}
