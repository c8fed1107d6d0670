package oracle

import java.nio.file.Files
import org.apache.spark.SparkContext
import org.apache.spark.rdd.RDD

/** The JVM twin of the sources in catalogue/. */
object Sources {
  def apply(sc: SparkContext, call: Call): RDD[Any] = call.op match {
    case "parallelize" =>
      call.sized(sc.parallelize(call.values("elements")), sc.parallelize(call.values("elements"), _))
    case "range" =>
      val (start, end, step) = (call.long("start"), call.long("end"), call.long("step"))
      call.sized(sc.range(start, end, step), sc.range(start, end, step, _)).map(n => Values.number(n.toDouble))
    case "generate" =>
      val parts = call.list("parts").map(Values.decodeAll)
      sc.parallelize(parts, parts.size).flatMap(identity)
    case "empty" => sc.emptyRDD[Any]
    case "textFile" =>
      val glob = writeFiles(call)
      call.sized(sc.textFile(glob), sc.textFile(glob, _)).map[Any](identity)
    case "wholeTextFiles" =>
      val glob = writeFiles(call)
      val files = call.sized(sc.wholeTextFiles(glob), sc.wholeTextFiles(glob, _))
      files.map { case (path, text) => (path.split('/').last, text) }
  }

  private def writeFiles(call: Call): String = {
    val folder = Files.createTempDirectory("input")
    for ((text, i) <- call.list("files").zipWithIndex) Files.writeString(folder.resolve(s"$i.txt"), text.asText)
    s"$folder/*"
  }
}
