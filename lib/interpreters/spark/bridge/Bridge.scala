package rddts

import java.io._
import java.util.concurrent.CompletableFuture
import org.apache.commons.io.FileUtils
import org.apache.spark.{SparkConf, SparkContext}
import scala.util.{Try, Using}

/**
 * What spark-submit runs. Commands come on stdin, and the JVM lives only as long as that is open. The rest goes
 * through named pipes in the run's private folder, because scripts and the JVM itself may write to stdout.
 */
object Bridge {
  private val StopPatienceMillis = 15000L

  def main(args: Array[String]): Unit = {
    val folder = new File(args(0))
    def pipe[A](name: String)(open: File => A): A = {
      val file = new File(folder, name)
      // While it is open in both directions, opening it does not wait for the other side.
      Using.resource(new RandomAccessFile(file, "rw"))(_ => open(file))
    }
    val events = new Outbox(pipe("events")(new FileOutputStream(_)))
    val commands = new Inbox(System.in)
    val started = new CompletableFuture[(SparkContext, Application)]

    def stop(status: Int): Unit = {
      Threads.daemon("deadline") {
        Thread.sleep(StopPatienceMillis)
        Runtime.getRuntime.halt(status)
      }
      if (started.isDone) started.get._1.stop()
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

    def obey(): Unit = {
      commands.next()
      val conf = readConf(commands)
      val (words, script) = (commands.list(commands.string()), new File(folder, commands.string()))
      // On a thread of its own, so that a start which hangs still ends with stdin.
      Threads.daemon("start")(orStop {
        val context = new SparkContext(conf)
        context.addFile(script.toURI.toString)
        if (context.isLocal) NodeWorker.print = events.send("print", _, _)
        started.complete(context -> new Application(context, NodeCommand(words, script.getName), events))
        val (calls, answers) = (pipe("calls")(new FileInputStream(_)), pipe("answers")(new FileOutputStream(_)))
        events.send("ready")
        serveFiles(new HadoopFiles(context.hadoopConfiguration), new Inbox(calls), new Outbox(answers))
      })
      while (true) {
        val command = commands.next()
        started.get._2.obey(command, commands)
      }
    }

    orStop(untilTheEnd(obey()))
    stop(0)
  }

  /** Settings that are too secret for a command line, then defaults that yield to spark-defaults.conf. */
  private def readConf(in: Inbox): SparkConf = {
    val conf = new SparkConf().setAll(in.list(in.string() -> in.string()))
    in.list(conf.setIfMissing(in.string(), in.string()))
    conf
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
