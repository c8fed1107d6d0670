package rddts

import java.io._
import java.util.concurrent.CompletableFuture
import org.apache.commons.io.FileUtils
import org.apache.spark.{SparkConf, SparkContext}
import scala.util.Try

/**
 * What spark-submit runs. Commands come on stdin, and the JVM lives only as long as that is open. The rest goes
 * through named pipes in the run's private folder, because scripts and the JVM itself may write to stdout.
 */
object Bridge {
  private val StopTimeoutMillis = 15000L

  def main(args: Array[String]): Unit = {
    val folder = new File(args(0))
    def pipe[A](name: String)(open: File => A): A = {
      val file = new File(folder, name)
      // While it is open in both directions, opening it does not wait for the other side.
      val bothEnds = new RandomAccessFile(file, "rw")
      try open(file)
      finally bothEnds.close()
    }
    val spool = new Spool(pipe("events")(new FileOutputStream(_)), new File(folder, "spool"))
    val events = new Outbox(spool)
    val commands = new Inbox(System.in)
    val started = new CompletableFuture[(SparkContext, Application)]

    def stop(status: Int): Unit = {
      Threads.daemon("deadline") {
        Thread.sleep(StopTimeoutMillis)
        Runtime.getRuntime.halt(status)
      }
      if (started.isDone) started.get._1.stop()
      spool.close()
      FileUtils.deleteQuietly(folder)
      sys.exit(status)
    }

    def orStop(work: => Unit): Unit =
      try work
      catch {
        case thrown: Throwable =>
          Try(events.send("fatal", Causes.summary(thrown)))
          thrown.printStackTrace()
          stop(1)
      }

    def execute(): Unit = {
      commands.next()
      val conf = new SparkConf().setAll(commands.list(commands.string() -> commands.string()))
      val node = NodeCommand(commands.string(), commands.int() == 1, commands.list(commands.string()), commands.string())
      val wanted = commands.list(commands.string())
      // On a thread of its own, so that a start which hangs still ends with stdin.
      Threads.daemon("start")(orStop {
        val context = new SparkContext(conf)
        node.shippedFiles.foreach(name => context.addFile(new File(folder, name).toURI.toString))
        if (context.isLocal) NodeWorker.print = events.send("print", _, _)
        started.complete(context -> new Application(context, node, events))
        val (calls, answers) = (pipe("calls")(new FileInputStream(_)), pipe("answers")(new FileOutputStream(_)))
        events.send("ready", wanted.flatMap(key => Option(context.hadoopConfiguration.get(key)).map(key -> _)))
        serveFiles(new HadoopFiles(context.hadoopConfiguration), new Inbox(calls), new Outbox(answers))
      })
      while (true) {
        val command = commands.next()
        started.get._2.execute(command, commands)
      }
    }

    orStop(untilTheEnd(execute()))
    stop(0)
  }

  private def serveFiles(files: HadoopFiles, in: Inbox, out: Outbox): Unit = untilTheEnd {
    while (true) {
      in.next()
      files.serve(in, out)
    }
  }

  private def untilTheEnd(reading: => Unit): Unit =
    try reading
    catch { case _: EOFException => () }
}
